"""The id under which advice is published."""

from pathlib import Path
from typing import Any

from pydantic_core import to_jsonable_python

from esot.files.digests import digest, file_digest, identifier
from esot.plan.model import ShelterPlan
from esot.settings import ONSET_KEYS, Settings

_SHARED_KEYS = ("lead_hours", "setup_cost", "paths", "revision_file")
_OWN_KEYS = {"onset": ONSET_KEYS, "turnout": ("model", "unsheltered_cost", "whole_classes", "turnout_file")}


def used_settings(settings: Settings) -> dict[str, Any]:
    """The advice settings that its model reads."""
    keys = {*_SHARED_KEYS, *_OWN_KEYS[settings.advice.model]}
    if not settings.advice.heed_warnings:
        keys.add("heed_warnings")
    return {key: value for key, value in settings.flat(["advice"]).items() if key.removeprefix("advice.") in keys}


def advice_run_id(mode: str, plan: ShelterPlan, settings: Settings) -> str:
    """The same for the same plan and settings, so that new advice on a forecast replaces the old."""
    advice = settings.advice
    parts = [mode, plan.plan_id, used_settings(settings), settings.simulation.seed, _digest(advice.revision_file)]
    if advice.model == "turnout":
        parts.append(_digest(advice.turnout_file))
    return identifier("r", parts)


def advice_inputs_id(plan: ShelterPlan, settings: Settings) -> str:
    """It changes with anything in the plan or the settings that can change advice. A run's id ignores buildings."""
    return digest([advice_run_id("advise", plan, settings), to_jsonable_python(plan.regions)])


def _digest(file: str | None) -> str | None:
    return file_digest(Path(file)) if file else None
