"""Checks of where forecasts and status lists come from."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

from esot.cli.drill.check import OFFLINE, Check, tried
from esot.downloads.client import Client
from esot.geography.counties import load_state
from esot.nhc.fetch.trial import TRIALS
from esot.nws.fetch import NOT_ASKED, is_asked, try_alerts
from esot.plan.model import ShelterPlan
from esot.recorded.status.fetch import is_remote
from esot.recorded.status.trial import try_source
from esot.settings import NhcSettings, Settings

_MOST_ATTEMPTS = 2  # someone is waiting


def nhc_checks(settings: NhcSettings, is_offline: bool) -> Iterator[Check]:
    impatient = settings.model_copy(update={"attempts": min(settings.attempts, _MOST_ATTEMPTS)})
    with tempfile.TemporaryDirectory() as empty:  # a stored file would prove nothing
        client = Client(Path(empty), impatient)
        for kind, trial in TRIALS.items():
            name = f"NHC's {kind}"
            yield Check(name, "skipped", OFFLINE) if is_offline else tried(name, trial, client)


def weather_service_check(settings: Settings, state: str, is_offline: bool) -> Check:
    name = "Weather Service alerts"
    if not is_asked(settings):
        return Check(name, "skipped", NOT_ASKED)
    if is_offline:
        return Check(name, "skipped", OFFLINE)
    return tried(name, _try_alerts, settings, state)


def _try_alerts(settings: Settings, state: str) -> str:
    impatient = settings.nws.model_copy(update={"attempts": min(settings.nws.attempts, _MOST_ATTEMPTS)})
    return try_alerts(impatient, load_state(state).code)


def status_list_check(settings: Settings, plan: ShelterPlan | None, is_offline: bool) -> Check:
    name = "Status list"
    source = settings.record.source
    if not source:
        return Check(name, "skipped", "record.source is unset, so openings and head counts must be recorded by hand.")
    if plan is None:
        return Check(name, "skipped", "It depends on the plan.")
    if is_offline and is_remote(source.get_secret_value()):
        return Check(name, "skipped", OFFLINE)
    return tried(name, try_source, settings, plan, is_offline)
