"""The id under which advice is published."""

from pathlib import Path

from esot.files.digests import file_digest, identifier
from esot.plan.model import ShelterPlan
from esot.settings import Settings


def advice_run_id(mode: str, plan: ShelterPlan, settings: Settings) -> str:
    """The same for the same plan and settings, so that new advice on a forecast replaces the old."""
    fit = settings.advice.revision_file
    fit_digest = file_digest(Path(fit)) if fit else None
    return identifier("r", [mode, plan.plan_id, settings.flat(["advice"]), settings.simulation.seed, fit_digest])
