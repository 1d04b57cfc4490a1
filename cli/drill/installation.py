"""Checks of the settings, the plan, the output folder and Prefect."""

import fcntl
import os
import shutil
import tempfile
from collections.abc import Callable
from pathlib import Path

from esot.advice.briefing import advisable_regions
from esot.cli.arguments import jobs
from esot.cli.arguments.options import JobOptions
from esot.cli.drill.check import OFFLINE, Check, tried
from esot.cost.demand import check_model
from esot.errors import EsotError
from esot.flows.engine.compatibility import check_server
from esot.flows.engine.configured import configured_api_url
from esot.flows.job import Job
from esot.geography.counties import load_state
from esot.plan.model import ShelterPlan
from esot.policies.registry import policy_module
from esot.settings import Settings
from esot.watch.log import WATCH_FILE, WatchLog


def try_settings(settings: Settings) -> str:
    check_model(settings.demand.model)
    for name in settings.policies.names:
        policy_module(name)
    return f"Model {settings.advice.model}, with a lead time of {settings.advice.lead_hours:g} hours."


def try_plan(options: JobOptions, settings: Settings) -> tuple[Check, ShelterPlan | None]:
    """With the plan, if it passes."""
    try:
        plan = _read_plan(options, settings)
        advisable = len(advisable_regions(plan))
    except (EsotError, OSError) as error:
        return Check.of_error("Plan", error), None
    found = f"{options.plan.plan or 'The bundled plan'}: {advisable} of {len(plan.regions)} region(s) can be advised."
    notes = f" `esot plan` shows {len(plan.notices)} note(s)." if plan.notices else ""
    return Check("Plan", "ok", found + notes), plan


def _read_plan(options: JobOptions, settings: Settings) -> ShelterPlan:
    reading = options.plan.reading
    job = Job(
        out=options.output.out,
        settings=settings,
        state=load_state(reading.state).code,
        plan=options.plan.plan,
        population=reading.population,
    )
    return jobs.uncached_plan(job)


def try_file(load: Callable[[Path | None], object], name: str | Path | None) -> str:
    load(Path(name) if name else None)
    return str(name or "The one that ships with esot.")


def try_output_folder(out: Path) -> str:
    try:
        out.mkdir(parents=True, exist_ok=True)
        # Each folder in it can have its own owner.
        for folder in (out, *filter(Path.is_dir, out.iterdir()), *out.glob(".esot/*/")):
            if folder.name != "lost+found":
                _try_writing(folder)
    except OSError as error:
        raise EsotError(f"{out} cannot be written to: {error}") from None
    WatchLog.load(out / WATCH_FILE)
    return f"{out}, with {shutil.disk_usage(out).free / 1e9:.1f} GB free."


def _try_writing(folder: Path) -> None:
    with tempfile.NamedTemporaryFile(dir=folder, prefix=".", suffix=".partial") as file:
        fcntl.flock(file, fcntl.LOCK_EX)
        file.write(b"esot check")
        file.flush()
        os.fsync(file.fileno())


def prefect_check(is_offline: bool) -> Check:
    url = configured_api_url()
    if not url:
        return Check("Prefect server", "skipped", "None is configured, so esot starts its own.")
    if is_offline:
        return Check("Prefect server", "skipped", OFFLINE)
    return tried("Prefect server", check_server, url)
