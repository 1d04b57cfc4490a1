"""Turns options into a job, refusing bad input before Prefect is started."""

import os
import sys
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager, redirect_stdout
from pathlib import Path
from typing import Any

from esot.cli.terminal import Terminal
from esot.clock import to_utc
from esot.cost.demand import check_model
from esot.errors import InputError
from esot.files.text import read_bytes
from esot.flows.job import Job, StudyRequest
from esot.geography.counties import load_state
from esot.geography.places import load_places
from esot.nhc.scan import find_files
from esot.plan.model import ShelterPlan
from esot.plan.reader import load_plan
from esot.policies.registry import policy_module
from esot.settings import Settings
from esot.tasks import progress


def pairs(texts: Iterable[str] | None, form: str) -> dict[str, str]:
    split = [text.partition("=") for text in texts or ()]
    for key, sign, _ in split:
        if not sign or not key.strip():
            # What lacks its key may be a secret URL.
            raise InputError(f"{key.partition('://')[0]!r} should be written {form}.")
    return {key.strip(): value.strip() for key, _, value in split}


def openings(texts: Iterable[str] | None) -> dict[str, int]:
    given = pairs(texts, "REGION=CLASS")
    for region, last_class in given.items():
        if not last_class.isdecimal():
            raise InputError(f"{region}={last_class}: give the number of the last class that is open, or 0.")
    return {region: int(last_class) for region, last_class in given.items()}


def existing(path: Path | None) -> Path | None:
    """The absolute path of a file that can be read."""
    if path is not None:
        read_bytes(path)
    return path and path.absolute()


def make_job(options: dict[str, Any], preset: str = "fitted") -> Job:
    """From a command's ``locals()``; an option that it lacks takes its default."""
    settings = Settings.from_preset(options.get("preset", preset))
    if url := os.environ.get("ESOT_NOTIFY_URL"):
        settings = settings.updated({"notify.url": url})
    if config := options.get("config"):
        settings = settings.updated_from_toml(config)
    settings = settings.updated(pairs(options.get("overrides"), "KEY=VALUE"))
    if zonal := options.get("zonal"):
        settings = settings.updated({"intensity.zonal": zonal})
    if fit := settings.advice.revision_file:
        settings = settings.updated({"advice.revision_file": str(existing(Path(fit)))})
    check_model(settings.demand.model)
    for name in settings.policies.names:
        policy_module(name)

    wsp, out = options.get("wsp") or (), options["out"].absolute()
    find_files(wsp)
    load_places(options.get("places"))
    if any(folder.exists() and not folder.is_dir() for folder in (out, *out.parents)):
        raise InputError(f"--out {out}: a file is in the way of that folder.")
    return Job(
        out=out,
        settings=settings,
        state=load_state(options.get("state", "SC")).code,
        wsp=tuple(path.absolute() for path in wsp),
        offline=options.get("offline", False),
        **{name: existing(options.get(name)) for name in ("plan", "population", "places")},
    )


def checked_plan(job: Job, terminal: Terminal) -> ShelterPlan:
    plan = load_plan(job.plan, job.population, job.state)
    if left_out := sum("left out" in notice for notice in plan.notices):
        terminal.notices([f"{left_out} row(s) of the plan were left out; `esot plan` lists them with the reasons."])
    return plan


def check_watchable(job: Job, terminal: Terminal) -> None:
    """A mistake must show now, and not in the middle of a storm."""
    from esot.advice.briefing import advisable_regions
    from esot.advice.revision import load_fit
    from esot.reports.notifier import notifier

    advisable_regions(checked_plan(job, terminal))
    load_fit(job.revision_file)
    if job.settings.notify.url:
        notifier(job.settings.notify.url)


def make_request(options: dict[str, Any], job: Job, terminal: Terminal) -> StudyRequest:
    if options.get("intensity") and job.wsp:
        raise InputError("Give --wsp or --intensity, not both.")
    checked_plan(job, terminal).region(options["region"]).require_people()
    start, end = (to_utc(options[name]) if options[name] else None for name in ("start", "end"))
    return StudyRequest(
        storm=options["storm"], region=options["region"], intensity=existing(options["intensity"]), start=start, end=end
    )


@contextmanager
def running(
    terminal: Terminal, cluster: str | None = None, port: int | None = None, is_quiet: bool = True
) -> Iterator[str]:
    """Connect to Prefect and show progress. Prefect's logs go to its server, and not to the terminal."""
    if is_quiet and not os.environ.get("ESOT_DEBUG"):
        os.environ.setdefault("PREFECT_LOGGING_HANDLERS_CONSOLE_LEVEL", "CRITICAL")
    from esot.flows.runtime import configured_api_url, prefect_api

    if cluster:
        from esot.flows.cluster import require_ray

        require_ray()
        if cluster != "local" and not configured_api_url():
            raise InputError("A cluster's workers need a Prefect server that they can reach. Set PREFECT_API_URL.")
    with ExitStack() as stack:
        if cluster:  # Ray prints news of its workers, which must not end up in the results
            stack.enter_context(redirect_stdout(sys.stderr))
        stack.enter_context(terminal.showing_progress())
        stack.enter_context(progress.listening(terminal))
        terminal.started("connect to Prefect" if configured_api_url() else "start a local Prefect server", is_slow=True)
        yield stack.enter_context(prefect_api(port))
