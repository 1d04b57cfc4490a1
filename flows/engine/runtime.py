"""Connects to Prefect: to the configured server, or else to one started for the occasion."""

import os
import socket
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any

from filelock import FileLock

from esot.errors import EsotError, InputError
from esot.flows.engine.compatibility import OldServer, check_server
from esot.flows.engine.configured import configured_api_url, prefect_home
from esot.flows.engine.database import database_settings

_START_SECONDS = 180
_FLUSH_SECONDS = 120
# By default the server writes one task event at a time, and falls minutes behind a backfill.
_BATCHED_HISTORY = {
    "PREFECT_SERVER_SERVICES_TASK_RUN_RECORDER_BATCH_SIZE": "200",
    "PREFECT_SERVER_SERVICES_TASK_RUN_RECORDER_FLUSH_INTERVAL": "1",  # Prefect rounds it down, and spins at 0
}
# Filling the UI's catalogue of blocks takes seconds, and a temporary server has no UI. Prefect's memo of having
# filled it is off too, or a later server would believe that.
_NO_CATALOGUE = {
    "PREFECT_SERVER_REGISTER_BLOCKS_ON_START": "false",
    "PREFECT_SERVER_MEMOIZE_BLOCK_AUTO_REGISTRATION": "false",
}


@contextmanager
def prefect_api(
    port: int | None = None,
    meanwhile: Callable[[], None] = lambda: None,
    on_old_server: Callable[[str], None] | None = None,
) -> Iterator[str]:
    """Yield the API's address. With ``port``, a server started here has the scheduler and the UI too.

    ``meanwhile`` is work to do while that server starts. A configured server that is too old is refused, unless
    there is an ``on_old_server`` to tell.
    """
    url = configured_api_url()
    if url:
        try:
            check_server(url)
        except OldServer as error:
            if on_old_server is None:
                raise
            on_old_server(str(error))
        try:
            yield url
        finally:
            _send_history()
        return
    with _local_server(port, meanwhile) as url, _connected_to(url):
        try:
            yield url
        finally:
            _send_history()
            _await_history()


@contextmanager
def _connected_to(url: str) -> Iterator[None]:
    from prefect.settings import PREFECT_API_URL, temporary_settings

    with temporary_settings({PREFECT_API_URL: url}):
        os.environ["PREFECT_API_URL"] = url  # for the processes of workers
        try:
            yield
        finally:
            del os.environ["PREFECT_API_URL"]


@contextmanager
def _local_server(port: int | None, meanwhile: Callable[[], None]) -> Iterator[str]:
    home = prefect_home()
    home.mkdir(parents=True, exist_ok=True)
    log_path = home / "esot-server.log"
    with ExitStack() as stack:
        listener = stack.enter_context(_listen(port))
        url = f"http://127.0.0.1:{listener.getsockname()[1]}/api"
        log = stack.enter_context(log_path.open("ab"))
        kind = "full" if port else "temporary"
        settings = _BATCHED_HISTORY if port else _BATCHED_HISTORY | _NO_CATALOGUE
        # Two first runs at once would both try to create the database.
        with FileLock(home / "esot-server.lock"):
            server = subprocess.Popen(
                [sys.executable, "-P", "-m", "esot.flows.engine.server", kind, str(listener.fileno())],
                stdin=subprocess.PIPE,
                stdout=log,
                stderr=log,
                env=os.environ | settings | database_settings(home) | {"PREFECT_UI_API_URL": url},
                pass_fds=[listener.fileno()],
                start_new_session=True,  # Ctrl-C must reach the flow first, so that it can report its end
            )
            stack.enter_context(server)
            listener.close()
            meanwhile()
            _await_start(server, url, log_path)
        yield url


def _listen(port: int | None) -> socket.socket:
    try:
        return socket.create_server(("127.0.0.1", port or 0))
    except OSError as error:
        raise InputError(f"Port {port} cannot be used: {error.strerror}. Choose another with --port.") from None


def _await_start(server: subprocess.Popen[Any], url: str, log_path: Path) -> None:
    import requests

    session = requests.Session()
    session.trust_env = False
    deadline = time.monotonic() + _START_SECONDS
    while server.poll() is None and time.monotonic() < deadline:
        with suppress(requests.RequestException):
            if session.get(f"{url}/health", timeout=_START_SECONDS).ok:
                return
        time.sleep(0.1)
    raise EsotError(f"The local Prefect server did not start. Its log is {log_path}.")


def _send_history() -> None:
    """Prefect has no public call for this, which is why pyproject.toml allows only the version that is tested."""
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
                state = client.read_task_run(last_ended[0]).state
                if state and state.is_final():
                    return
            time.sleep(0.1)
