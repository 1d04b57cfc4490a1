"""The stages of advice. In each, ``fit`` is the file that the settings name, passed so that it is in the key."""

from datetime import datetime
from pathlib import Path

from esot.advice.briefing import advise, replay
from esot.advice.results import Briefing
from esot.plan.model import ShelterPlan
from esot.settings import Settings
from esot.tasks import progress
from esot.tasks.ingest import StoredForecasts
from esot.tasks.stage import stage


@stage("advise")
def advise_storm(
    folder: Path,
    forecasts: StoredForecasts,
    plan: ShelterPlan,
    at: datetime,
    open_classes: dict[str, int],
    settings: Settings,
    fit: Path | None,
) -> Briefing:
    return advise(forecasts.load(), plan, at, open_classes, settings)


@stage("replay every advisory")
def replay_storm(
    folder: Path, forecasts: StoredForecasts, plan: ShelterPlan, settings: Settings, fit: Path | None
) -> list[Briefing]:
    briefings = []
    for briefing in replay(forecasts.load(), plan, settings):
        progress.listener.advanced(f"{briefing.at:%d %b %H:%M} UTC")
        briefings.append(briefing)
    return briefings
