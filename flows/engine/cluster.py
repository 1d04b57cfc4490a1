"""Runs a flow's studies on Ray."""

import logging
import os
import re
import socket
from importlib.util import find_spec
from typing import Any, ParamSpec, TypeVar

from prefect import Flow

from esot.errors import EsotError, InputError
from esot.tasks import TELEMETRY_OFF

P = ParamSpec("P")
R = TypeVar("R")


def require_ray() -> None:
    if not (find_spec("ray") and find_spec("prefect_ray")):
        raise InputError("This needs Ray, which is in esot's `cluster` extra. From a clone: pip install '.[cluster]'")


def ray_options(cluster: str, workers: int | None) -> dict[str, Any]:
    """Arguments for ``ray.init``, for ``local`` or for a cluster's address."""
    # Without the API's address, each worker would start a Prefect server of its own.
    shared = {name: value for name, value in os.environ.items() if name in ("PREFECT_API_URL", *TELEMETRY_OFF)}
    options = {"log_to_driver": False, "logging_level": logging.ERROR}
    if cluster != "local":
        _require_answer(cluster)
        return options | {"address": cluster, "runtime_env": {"env_vars": shared}}
    return options | {
        "address": "local",
        "num_cpus": workers,
        "include_dashboard": False,
        "_node_ip_address": "127.0.0.1",
    }


def _require_answer(cluster: str) -> None:
    """Ray itself would go on trying a wrong address for many minutes."""
    address = re.fullmatch(r"(?:ray://)?([\w.-]+):(\d{1,5})", cluster)
    if address:
        try:
            socket.create_connection((address[1], int(address[2])), timeout=10).close()
        except (OSError, OverflowError) as error:
            raise EsotError(f"The Ray cluster at {cluster} does not answer ({error}).") from None


def on_cluster(flow: Flow[P, R], cluster: str | None, workers: int | None = None) -> Flow[P, R]:
    """The same flow, with the tasks that it submits going to Ray."""
    if cluster is None:
        return flow
    require_ray()
    from prefect_ray import RayTaskRunner

    options = ray_options(cluster, workers)
    return flow.with_options(task_runner=RayTaskRunner(options.pop("address"), options))
