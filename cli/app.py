"""The ``esot`` command. Commands import what they need when they run, so that ``--help`` is quick."""

import atexit
import gc
import io
import os
import sys
from collections.abc import Callable

import typer

from esot import __version__
from esot.cli.arguments.option_groups import with_groups
from esot.cli.commands import advice, check_and_prune, data, operations, record, scoring, study
from esot.cli.copying import then_copying

app = typer.Typer(
    help="When to open hurricane shelters, from the National Hurricane Center's forecasts.",
    epilog="Exit codes: 0 done, 1 a stage failed or there is no advice, 2 bad input.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode="rich",
)

_COMMANDS: dict[str, list[Callable[..., None]]] = {
    "For emergency managers": [advice.advise, record.record, advice.replay, data.plan],
    "For operators": [
        check_and_prune.check,
        operations.watch,
        operations.serve,
        operations.deploy,
        check_and_prune.prune,
    ],
    "For analysts": [study.run, study.sweep, study.reproduce, study.tune, scoring.backtest, scoring.refit],
    "For data engineers": [data.ingest, study.backfill, data.bundle],
}

# These write datasets or reports. So does the watch, whose flow copies them itself.
_PUBLISHING = {"advise", "record", "replay", "run", "sweep", "reproduce", "backtest", "ingest", "backfill"}

for _audience, _commands in _COMMANDS.items():
    for _command in _commands:
        if _command.__name__ in _PUBLISHING:
            _command = then_copying(_command)
        app.command(rich_help_panel=_audience)(with_groups(_command))


def _show_version(is_asked: bool) -> None:
    if is_asked:
        typer.echo(f"esot {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: bool = typer.Option(False, "--version", callback=_show_version, help="Show the version."),
) -> None:
    pass


def main() -> None:
    from esot.cli.errors import exit_on_error

    # Prefect and torch load millions of lasting objects. Searching them for cycles, as they load and
    # again at exit, would add seconds to every command.
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)
    # Our matrices are small. Threads that spin between them only take a core from Prefect's server.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # a finished run must not fail on a "±" in an ASCII locale
    with exit_on_error():
        app(prog_name="esot")
