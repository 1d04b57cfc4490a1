"""Tells the recipients when a watch that has been running can no longer even start a pass."""

import os
import re
import tomllib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import datetime
from pathlib import Path

from esot.cli.arguments.given_settings import given_settings
from esot.cli.arguments.options import JobOptions
from esot.errors import EsotError
from esot.files.text import read_text
from esot.flows.alerting import Alerting
from esot.geography.counties import load_state
from esot.settings import SECRET_VARIABLES, NotifySettings, Settings
from esot.watch.log import WatchedPlan
from esot.watch.log_files import log_files
from esot.watch.text.trouble import cause_of

_NOTIFY_TABLE = re.compile(r"^\s*\[notify\].*?(?=^\s*\[|\Z)", re.MULTILINE | re.DOTALL)


@contextmanager
def telling_recipients(options: JobOptions, now: datetime | None) -> Iterator[None]:
    """An error still ends the command. In a folder with no watch so far, it is only the typist's to see."""
    try:
        yield
    except Exception as error:
        out = options.output.out.absolute()
        with suppress(EsotError, OSError):
            if log_files(out):
                alerting = Alerting(out, _watched_plan(options), _recipients(options), now)
                with alerting.turn(failures=[]) as log_file:
                    alerting.send(log_file, [cause_of(error)])
        raise


def _watched_plan(options: JobOptions) -> WatchedPlan:
    reading = options.plan.reading
    try:
        plan_file = given_settings(options.settings, reading).plan_file
    except EsotError:
        plan_file = None
    return WatchedPlan.of(load_state(reading.state).code, options.plan.plan, plan_file)


def _recipients(options: JobOptions) -> NotifySettings:
    """Read by themselves, since it may be the other settings that are broken. Later sources win."""
    urls = [os.environ.get(SECRET_VARIABLES["notify.url"])]
    if options.settings.config:
        urls.append(_url_in(options.settings.config))
    overrides = [text.partition("=") for text in options.settings.overrides or ()]
    urls += [value for key, _, value in overrides if key.strip() == "notify.url"]
    return Settings().updated({"notify.url": next(filter(None, reversed(urls)), None)}).notify


def _url_in(config: Path) -> str | None:
    """If the file is not TOML as a whole, its ``[notify]`` table may still be."""
    with suppress(EsotError, OSError):
        text = read_text(config)
        for part in (text, *_NOTIFY_TABLE.findall(text)):
            with suppress(tomllib.TOMLDecodeError, LookupError, TypeError):
                return str(tomllib.loads(part)["notify"]["url"])
    return None
