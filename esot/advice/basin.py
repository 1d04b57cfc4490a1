"""The briefing for a basin with no storm to advise on."""

from datetime import datetime

from esot.advice.results import Briefing


def without_storms(state: str, at: datetime, failure: str | None, is_bad_input: bool = False) -> Briefing:
    """A quiet basin, or with a ``failure`` one whose state is unknown."""
    if failure:
        return Briefing(None, "Atlantic basin", state, at, "no_advice", failure, is_bad_input)
    return Briefing(None, "Atlantic basin", state, at, "no_threat", "NHC lists no active Atlantic storm.")
