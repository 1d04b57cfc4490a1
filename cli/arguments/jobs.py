"""Turns options into a job, refusing bad input before Prefect is started."""

from collections.abc import Sequence
from pathlib import Path

from esot import limits
from esot.cli.arguments.given_settings import given_settings
from esot.cli.arguments.options import JobOptions, PlanReading, SettingOptions, StudyOptions
from esot.cli.arguments.parsing import existing, moment
from esot.cli.show.plans import plan_warnings
from esot.cli.show.terminal import Terminal
from esot.cost.demand import check_model
from esot.errors import InputError
from esot.files.text import check_bytes
from esot.flows.job import Job, StudyRequest
from esot.flows.sources import plan_stage
from esot.geography.counties import load_state
from esot.geography.places import load_places
from esot.nhc.scan import find_files
from esot.plan.model import ShelterPlan
from esot.plan.read.reader import load_plan
from esot.policies.registry import policy_module
from esot.recorded.status.fetch import from_anywhere
from esot.settings import Settings
from esot.tasks import progress


def make_settings(options: SettingOptions, reading: PlanReading, preset: str = "fitted") -> Settings:
    return _checked(given_settings(options, reading, preset))


def _checked(settings: Settings) -> Settings:
    """The same, with its files' absolute paths, once each name in it is known to exist."""
    check_model(settings.demand.model)
    for name in settings.policies.names:
        policy_module(name)
    files = {"advice.revision_file": settings.advice.revision_file, "advice.turnout_file": settings.advice.turnout_file}
    changes = {key: str(existing(Path(name))) for key, name in files.items() if name}
    if settings.record.source:
        changes["record.source"] = from_anywhere(settings.record.source.get_secret_value())
    return settings.updated(changes)


def make_job(options: JobOptions, wsp: Sequence[Path] | None = None, preset: str = "fitted") -> Job:
    reading = options.plan.reading
    settings = make_settings(options.settings, reading, preset)
    find_files(wsp or ())
    load_places(options.places)
    return Job(
        out=_output_folder(options.output.out),
        settings=settings,
        state=load_state(reading.state).code,
        plan=_table_file(options.plan.plan),
        population=_table_file(reading.population),
        places=existing(options.places),
        wsp=tuple(path.absolute() for path in wsp or ()),
        offline=options.output.offline,
    )


def _table_file(given: Path | None) -> Path | None:
    """Its size is checked here, since the cache would digest all of it before the reader could refuse it."""
    path = existing(given)
    if path:
        check_bytes(path, path.stat().st_size, limits.TABLE_BYTES)
    return path


def _output_folder(given: Path) -> Path:
    out = given.absolute()
    if any(folder.exists() and not folder.is_dir() for folder in (out, *out.parents)):
        raise InputError(f"--out {out}: a file is in the way of that folder.")
    return out


def checked_plan(job: Job, terminal: Terminal) -> ShelterPlan:
    """The flow's own first stage, run early: it then finds the plan in the cache."""
    with progress.listening(terminal):
        plan = plan_stage(job).value
    terminal.notices(plan_warnings(plan))
    return plan


def uncached_plan(job: Job) -> ShelterPlan:
    """For a command that must not touch the output folder."""
    return load_plan(job.plan, job.population, job.state, **job.settings.plan_file.model_dump())


def make_study(study: StudyOptions, options: JobOptions, terminal: Terminal) -> tuple[Job, StudyRequest]:
    job = make_job(options, study.wsp, study.preset)
    if study.intensity and job.wsp:
        raise InputError("Give --wsp or --intensity, not both.")
    region = checked_plan(job, terminal).region(study.region)
    if region.demand_note:
        terminal.notices([region.demand_note])
    request = StudyRequest(
        storm=study.storm,
        region=study.region,
        intensity=existing(study.intensity),
        start=moment(study.start),
        end=moment(study.end),
    )
    return job, request
