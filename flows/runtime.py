"""Connects to Prefect: to the configured server, or else to one started for the occasion."""

import os
import socket
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

from filelock import FileLock

from esot.errors import EsotError, InputError

_START_SECONDS = 180
_FLUSH_SECONDS = 120
# By default the server writes one task event at a time, and falls minutes behind a backfill.
_BATCHED_HISTORY = {
    "PREFECT_SERVER_SERVICES_TASK_RUN_RECORDER_BATCH_SIZE": "200",
    "PREFECT_SERVER_SERVICES_TASK_RUN_RECORDER_FLUSH_INTERVAL": "1",
}


def configured_api_url() -> str | None:
    """From PREFECT_API_URL or from Prefect's active profile."""
    from prefect.settings import get_current_settings

    return get_current_settings().api.url


@contextmanager
def prefect_api(port: int | None = None) -> Iterator[str]:
    """Yield the API's address. With ``port``, a server started here has the scheduler and the UI too."""
    from prefect.client.orchestration import get_client
    from prefect.settings import PREFECT_API_URL, temporary_settings

    if url := configured_api_url():
        with get_client(sync_client=True) as client:
            if problem := client.api_healthcheck():
                address = urlsplit(url)._replace(netloc=urlsplit(url).netloc.rpartition("@")[2]).geturl()
                raise EsotError(
                    f"The Prefect server at {address} does not answer ({type(problem).__name__}). "
                    "Start it, or unset PREFECT_API_URL to run without one."
                )
        try:
            yield url
        finally:
            _send_history()
        return
    with _local_server(port) as url, temporary_settings({PREFECT_API_URL: url}):
        os.environ["PREFECT_API_URL"] = url  # for the processes of workers
        try:
            yield url
        finally:
            del os.environ["PREFECT_API_URL"]
            _send_history()
            _await_history()


@contextmanager
def _local_server(port: int | None) -> Iterator[str]:
    from prefect.settings import get_current_settings

    home = Path(get_current_settings().home).expanduser()
    home.mkdir(parents=True, exist_ok=True)
    with ExitStack() as stack:
        try:
            listener = stack.enter_context(socket.create_server(("127.0.0.1", port or 0)))
        except OSError as error:
            raise InputError(f"Port {port} cannot be used: {error.strerror}. Choose another with --port.") from None
        url, log_path = f"http://127.0.0.1:{listener.getsockname()[1]}/api", home / "esot-server.log"
        log = stack.enter_context(log_path.open("ab"))
        environment = _BATCHED_HISTORY | {"PREFECT_UI_API_URL": url}
        # Two first runs at once would both try to create the database.
        with FileLock(home / "esot-server.lock"):
            server = stack.enter_context(
                subprocess.Popen(
                    [
                        sys.executable,
                        "-P",
                        "-m",
                        "esot.flows.server",
                        "full" if port else "temporary",
                        str(listener.fileno()),
                    ],
                    stdin=subprocess.PIPE,
                    stdout=log,
                    stderr=log,
                    env=os.environ | environment,
                    pass_fds=[listener.fileno()],
                    start_new_session=True,  # Ctrl-C must reach the flow first, so that it can report its end
                )
            )
            listener.close()
            _await_start(server, url, log_path)
        yield url


def _await_start(server: subprocess.Popen[Any], url: str, log_path: Path) -> None:
    import requests

    session, deadline = requests.Session(), time.monotonic() + _START_SECONDS
    session.trust_env = False
    while server.poll() is None and time.monotonic() < deadline:
        with suppress(requests.RequestException):
            if session.get(f"{url}/health", timeout=_START_SECONDS).ok:
                return
        time.sleep(0.1)
    raise EsotError(f"The local Prefect server did not start. Its log is {log_path}.")


def _send_history() -> None:
    from prefect.events.worker import EventsWorker
    from prefect.logging.handlers import APILogWorker

    for worker in (EventsWorker, APILogWorker):
        worker.drain_all(timeout=_FLUSH_SECONDS)


def _await_history() -> None:
    """The server records task runs a moment after it hears of them; stopping it sooner would lose them."""
    from prefect.client.orchestration import get_client
    from prefect.exceptions import ObjectNotFound

    from esot.tasks.recorded import last_ended

    deadline = time.monotonic() + _FLUSH_SECONDS
    with get_client(sync_client=True) as client:
        while last_ended and time.monotonic() < deadline:
            with suppress(ObjectNotFound):
                if (state := client.read_task_run(last_ended[0]).state) and state.is_final():
                    return
            time.sleep(0.1)
