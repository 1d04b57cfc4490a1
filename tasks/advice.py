"""The stages of advice."""

from datetime import datetime
from pathlib import Path

from esot.advice.briefing import advise_on_facts, replay
from esot.advice.results import Briefing
from esot.plan.model import ShelterPlan
from esot.recorded.facts import Recorded
from esot.settings import Settings
from esot.tasks import progress
from esot.tasks.cache.stage import stage
from esot.tasks.ingest import StoredForecasts


@stage("advise")
def advise_storm(
    folder: Path,
    forecasts: StoredForecasts,
    plan: ShelterPlan,
    at: datetime,
    facts: dict[str, Recorded],
    settings: Settings,
    beyond_values: list[object],
) -> Briefing:
    return advise_on_facts(forecasts.load(), plan, at, facts, settings)


@stage("replay every advisory")
def replay_storm(
    folder: Path, forecasts: StoredForecasts, plan: ShelterPlan, settings: Settings, beyond_values: list[object]
) -> list[Briefing]:
    briefings = []
    for briefing in replay(forecasts.load(), plan, settings):
        progress.listener.advanced(f"{briefing.at:%d %b %H:%M} UTC")
        briefings.append(briefing)
    return briefings


def key_beyond_values(settings: Settings) -> list[object]:
    """What advice depends on that the settings' values do not show: their files, and how the model was chosen."""
    return [*settings.advice.fit_files, settings.advice.is_model_implied]
