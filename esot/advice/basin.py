"""The briefings that have no storm to advise on: a quiet or unknown basin, and a storm that has ended."""

from datetime import datetime

from esot.advice.results import Briefing
from esot.nhc.forecasts import StormForecasts

_ENDED = (
    "NHC has handed this storm to the Weather Prediction Center, and issues no more wind probabilities for it. "
    "Rain and flooding may go on, and are not covered here: see weather.gov."
)


def ended_storm(storm: StormForecasts, at: datetime) -> Briefing:
    return Briefing(storm.storm.id, storm.storm.title, storm.state, at, "no_threat", _ENDED)


def without_storms(state: str, at: datetime, failure: str | None, is_bad_input: bool = False) -> Briefing:
    """A quiet basin, or with a ``failure`` one whose state is unknown."""
    if failure:
        return Briefing(None, "Atlantic basin", state, at, "no_advice", failure, is_bad_input)
    return Briefing(None, "Atlantic basin", state, at, "no_threat", "NHC lists no active Atlantic storm.")
