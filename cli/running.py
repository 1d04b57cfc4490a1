"""What surrounds a command's work: its progress, and its connection to Prefect."""

import os
import sys
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, redirect_stdout
from importlib import import_module

from esot.cli.show.terminal import Terminal
from esot.errors import InputError
from esot.flows.engine.configured import configured_api_url
from esot.tasks import progress


@contextmanager
def reporting(terminal: Terminal) -> Iterator[None]:
    with terminal.showing_progress(), progress.listening(terminal):
        yield


@contextmanager
def running(
    terminal: Terminal,
    cluster: str | None = None,
    port: int | None = None,
    is_quiet: bool = True,
    needs: Sequence[str] = (),
    is_unattended: bool = False,
) -> Iterator[str]:
    """Connect to Prefect and show progress. The modules in ``needs`` are imported while a local server starts.

    Work that ``is_unattended`` refuses a server that is too old, because nobody would see its runs crash.
    """
    from esot.flows.engine.runtime import prefect_api

    def import_needed() -> None:
        for module in needs:
            import_module(module)

    def warn(notice: str) -> None:
        terminal.notices([notice])

    if is_quiet:
        keep_logs_off_the_terminal()
    if cluster:
        _check_cluster(cluster)
    with ExitStack() as stack:
        if cluster:  # Ray prints news of its workers, which must not end up in the results
            stack.enter_context(redirect_stdout(sys.stderr))
        stack.enter_context(reporting(terminal))
        terminal.started("connect to Prefect" if configured_api_url() else "start a local Prefect server", is_slow=True)
        yield stack.enter_context(prefect_api(port, import_needed, None if is_unattended else warn))


def keep_logs_off_the_terminal() -> None:
    """They still go to Prefect's server. Prefect reads this when it is imported."""
    if not os.environ.get("ESOT_DEBUG"):
        os.environ.setdefault("PREFECT_LOGGING_HANDLERS_CONSOLE_LEVEL", "CRITICAL")


def _check_cluster(cluster: str) -> None:
    from esot.flows.engine.cluster import require_ray

    require_ray()
    if cluster != "local" and not configured_api_url():
        raise InputError("A cluster's workers need a Prefect server that they can reach. Set PREFECT_API_URL.")
