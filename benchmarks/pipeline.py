"""The default run against a running server. ``ratios`` times it without one."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from statistics import median
from unittest.mock import patch

from benchmarks.measure import DATA, Figure, Workspace, timed, workspace
from esot.flows.engine.runtime import prefect_api
from esot.nhc.scan import read_products


@contextmanager
def _server(space: Workspace) -> Iterator[str]:
    """Its address. The server is another process, which learns of the workspace's database from the environment."""
    from prefect.settings import PREFECT_API_URL, PREFECT_HOME, temporary_settings

    with (
        temporary_settings({PREFECT_HOME: space.prefect_home}, restore_defaults={PREFECT_API_URL}),
        patch.dict(os.environ, PREFECT_HOME=str(space.prefect_home)),
        prefect_api() as url,
    ):
        yield url


def figures() -> Iterator[Figure]:
    with workspace() as space:
        help_seconds = median(space.esot("--help").seconds for _ in range(5))
        yield Figure("`esot --help`", help_seconds, "{:.2f} s", 0.5)
        with _server(space) as url:
            first = space.esot("run", api_url=url)
            again = space.esot("run", api_url=url)
    yield Figure("`esot run`, running server", first.seconds, "{:.0f} s", 20)
    yield Figure("The same again, cached", again.seconds, "{:.0f} s")

    products, seconds = timed(read_products, [DATA / "nhc-gis" / "dorian"])
    yield Figure(f"Reading Dorian's {len(products.gis)} archives", seconds, "{:.1f} s", 5)
