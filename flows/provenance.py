"""What a job's report says that it was made from."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path

from esot.advice.run_id import used_settings
from esot.files.digests import file_digest, identifier
from esot.flows.job import Job
from esot.reports.page import Provenance
from esot.tasks.cache.store import Stage

_BUNDLED_PLAN = "bundled: Table 1 of Liu, Luo and Song (2024)"


def provenance(job: Job, subject: str, sections: Iterable[str], inputs: Mapping[str, object]) -> Provenance:
    """``inputs`` add to the job's own, or replace them. One that is None is left out."""
    named = {"Plan": job.plan or _BUNDLED_PLAN, "Populations": job.population, "Places": job.places, **inputs}
    shown = {label: _described(value) for label, value in named.items() if value}
    return Provenance(subject, shown, job.settings.flat(sections))


def advice_provenance(job: Job, subject: str, inputs: Mapping[str, object]) -> Provenance:
    """It lists only the settings that the chosen model reads."""
    advice = job.settings.advice
    fits = {"Revisions": job.revision_file, "Turnout": Path(advice.turnout_file) if advice.turnout_file else None}
    about = provenance(job, subject, ["advice"], {**inputs, **fits})
    return replace(about, settings={"advice.model": advice.model} | used_settings(job.settings))


def backtest_provenance(job: Job, truth: Mapping[str, Path | None], uses_plan: bool) -> Provenance:
    forecasts = ", ".join(path.name for path in job.wsp)
    inputs = {"Forecasts": forecasts, **truth}
    if not uses_plan:
        inputs["Plan"] = None
    return advice_provenance(job, "All storms", inputs)


def backtest_run_id(job: Job, source: Stage, about: Provenance) -> str:
    """``source`` is a stage that holds what the forecasts gave."""
    return identifier("r", [source.digest, about.inputs, about.settings, job.settings.simulation.seed])


def _described(value: object) -> str:
    """Files are named without their folders, and with the start of their checksums."""
    if isinstance(value, Path):
        return f"{value.name} (SHA-256 {file_digest(value)[:12]})"
    return str(value)
