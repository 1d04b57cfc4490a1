"""Copies a command's results to the object store, once it has shown them."""

from collections.abc import Callable
from dataclasses import replace
from functools import wraps
from typing import Any

import typer

from esot.cli.arguments.options import JobOptions, OutputOptions, PlanReading, SettingOptions
from esot.errors import EsotError, InputError

_READING_RECORDS = {"advise", "record"}


def then_copying(command: Callable[..., None]) -> Callable[..., None]:
    """A command that fails may have published some results first. Its own failure is the one that it ends with."""

    @wraps(command)
    def run(**arguments: Any) -> None:
        if command.__name__ in _READING_RECORDS:
            _recover(arguments)
        try:
            command(**arguments)
        except InputError:
            raise
        except (typer.Exit, EsotError) as ending:
            _copy(arguments, has_failed=not isinstance(ending, typer.Exit) or ending.exit_code != 0)
            raise
        _copy(arguments, has_failed=False)

    return run


def _recover(arguments: dict[str, Any]) -> None:
    from esot.cli.arguments.given_settings import given_settings
    from esot.cli.show.terminal import Terminal
    from esot.flows.job import Job
    from esot.flows.object_store import recover_from_store

    chosen, output = _groups(arguments)
    if chosen.config and not chosen.config.is_file():  # a pipe can be read once, and the command needs it
        return
    job = Job(out=output.out.absolute(), settings=given_settings(chosen, PlanReading()), offline=output.offline)
    Terminal().notices(recover_from_store(job))


def _copy(arguments: dict[str, Any], has_failed: bool) -> None:
    from esot.cli.arguments.given_settings import given_settings
    from esot.cli.show.terminal import Terminal
    from esot.flows.job import Job
    from esot.flows.object_store import copy_to_store

    chosen, output = _groups(arguments)
    terminal = Terminal()
    if chosen.config and not chosen.config.is_file():  # reading a pipe again would give nothing, or never end
        terminal.notices([f"{chosen.config} is not a lasting file, so a publish.url in it is not followed."])
        chosen = replace(chosen, config=None)
    settings = given_settings(chosen, PlanReading())
    if not settings.publish.url:
        return
    if output.offline:
        terminal.notices([f"Nothing was copied to {settings.publish.url}, because of --offline."])
        return
    notices: list[str] = []
    with terminal.showing_progress():
        terminal.started(f"copy to {settings.publish.url}", is_slow=True)
        failures = copy_to_store(Job(out=output.out.absolute(), settings=settings), notices.append)
    terminal.notices(notices)
    if failures and not has_failed:
        raise EsotError(" ".join(failures))
    terminal.notices(failures)


def _groups(arguments: dict[str, Any]) -> tuple[SettingOptions, OutputOptions]:
    """Commands take these two directly, or inside their job's options."""
    by_type = {type(value): value for value in arguments.values()}
    if JobOptions in by_type:
        return by_type[JobOptions].settings, by_type[JobOptions].output
    return by_type[SettingOptions], by_type[OutputOptions]
