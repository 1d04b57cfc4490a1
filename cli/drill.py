"""The drill before a season: each thing that the watch relies on is tried, whatever has failed before it."""

import fcntl
import os
import shutil
import tempfile
import uuid
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Literal, ParamSpec

from pydantic import SecretStr

from esot.advice.briefing import advisable_regions
from esot.cli.arguments import jobs
from esot.cli.arguments.given_settings import given_settings
from esot.cli.arguments.options import JobOptions
from esot.cost.demand import check_model
from esot.downloads.client import Client
from esot.errors import EsotError, InputError
from esot.flows.engine.compatibility import check_server
from esot.flows.engine.configured import configured_api_url
from esot.flows.job import Job
from esot.geography.counties import load_state
from esot.geography.places import load_places
from esot.nhc.fetch.trial import TRIALS
from esot.policies.registry import policy_module
from esot.revisions.model import load_fit
from esot.settings import NhcSettings, PublishSettings, Settings
from esot.tasks.object_store.bucket import Bucket, StoreError
from esot.turnout.probit import load_turnout_fit
from esot.watch.log import WATCH_FILE, WatchLog
from esot.watch.sending.heartbeat import call_heartbeat
from esot.watch.sending.recipients import TEST_BODY, TEST_TITLE, Recipient, named_recipients

P = ParamSpec("P")

_OFFLINE = "Not tried, because of --offline."
_MOST_ATTEMPTS = 2  # someone is waiting


@dataclass(frozen=True)
class Check:
    name: str
    status: Literal["ok", "failed", "skipped"]
    detail: str
    is_bad_input: bool = False


def drill(options: JobOptions) -> Iterator[Check]:
    out = options.output.out.absolute()
    try:
        settings = given_settings(options.settings, options.plan.reading, "fitted")
    except InputError as error:
        # The defaults are no stand-in: they name other addresses than were meant.
        yield Check("Settings", "failed", str(error), is_bad_input=True)
        yield _tried("Output folder", _output_folder, out)
        yield Check("Everything else", "skipped", "It depends on the settings.")
        return
    yield _tried("Settings", _settings, settings)
    yield _tried("Plan", _plan, options, settings)
    if options.places:
        yield _tried("Places", _file, load_places, options.places)
    yield _tried("Revision fit", _file, load_fit, settings.advice.revision_file)
    yield _tried("Turnout fit", _file, load_turnout_fit, settings.advice.turnout_file)
    yield _tried("Output folder", _output_folder, out)

    is_offline = options.output.offline
    yield _prefect_check(is_offline)
    yield from _nhc_checks(settings.nhc, is_offline)
    yield _store_check(settings.publish, is_offline)
    yield _heartbeat_check(settings.notify.heartbeat_url, is_offline)
    yield from _recipient_checks(settings.notify.url, is_offline)


def _tried(name: str, trial: Callable[P, str], *args: P.args, **kwargs: P.kwargs) -> Check:
    """``trial`` returns what it found."""
    try:
        return Check(name, "ok", trial(*args, **kwargs))
    except (EsotError, OSError) as error:
        return Check(name, "failed", str(error), is_bad_input=isinstance(error, InputError))


def _settings(settings: Settings) -> str:
    check_model(settings.demand.model)
    for name in settings.policies.names:
        policy_module(name)
    return f"Model {settings.advice.model}, with a lead time of {settings.advice.lead_hours:g} hours."


def _plan(options: JobOptions, settings: Settings) -> str:
    reading = options.plan.reading
    job = Job(
        out=options.output.out,
        settings=settings,
        state=load_state(reading.state).code,
        plan=options.plan.plan,
        population=reading.population,
    )
    plan = jobs.uncached_plan(job)
    advisable = len(advisable_regions(plan))
    found = f"{job.plan or 'The bundled plan'}: {advisable} of {len(plan.regions)} region(s) can be advised."
    return f"{found} `esot plan` shows {len(plan.notices)} note(s)." if plan.notices else found


def _file(load: Callable[[Path | None], object], name: str | Path | None) -> str:
    load(Path(name) if name else None)
    return str(name or "The one that ships with esot.")


def _output_folder(out: Path) -> str:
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


def _prefect_check(is_offline: bool) -> Check:
    url = configured_api_url()
    if not url:
        return Check("Prefect server", "skipped", "None is configured, so esot starts its own.")
    if is_offline:
        return Check("Prefect server", "skipped", _OFFLINE)
    return _tried("Prefect server", check_server, url)


def _nhc_checks(settings: NhcSettings, is_offline: bool) -> Iterator[Check]:
    impatient = settings.model_copy(update={"attempts": min(settings.attempts, _MOST_ATTEMPTS)})
    with tempfile.TemporaryDirectory() as empty:  # a stored file would prove nothing
        client = Client(Path(empty), impatient)
        for kind, trial in TRIALS.items():
            name = f"NHC's {kind}"
            yield Check(name, "skipped", _OFFLINE) if is_offline else _tried(name, trial, client)


def _store_check(settings: PublishSettings, is_offline: bool) -> Check:
    if not settings.url:
        return Check("Object store", "skipped", "publish.url is unset.")
    if is_offline:
        return Check("Object store", "skipped", _OFFLINE)
    return _tried("Object store", _try_store, settings)


def _try_store(settings: PublishSettings) -> str:
    """All that a copy does."""
    name = f"reports/.check-{uuid.uuid4().hex}"
    try:
        bucket = Bucket(settings)
        bucket.put(name, b"esot check")
        try:
            is_listed = name in bucket.sizes("reports")
            bucket.get(name)
        finally:
            bucket.remove(name)
    except StoreError as error:
        raise StoreError(f"{settings.url}: {error}") from None
    if not is_listed:
        raise StoreError(f"{settings.url} does not list a file that it has just taken.")
    return f"{settings.url}: a file was written, listed, read and removed."


def _heartbeat_check(url: SecretStr | None, is_offline: bool) -> Check:
    if not url:
        return Check("Heartbeat", "skipped", "notify.heartbeat_url is unset, so nobody would notice a dead watch.")
    if is_offline:
        return Check("Heartbeat", "skipped", _OFFLINE)
    return _delivery("Heartbeat", call_heartbeat(url), "The monitor was called.")


def _recipient_checks(url: SecretStr | None, is_offline: bool) -> Iterator[Check]:
    if not url:
        yield Check("Recipients", "skipped", "notify.url is unset, so nobody would be alerted.")
        return
    try:
        everyone = named_recipients(url)
    except InputError as error:
        yield Check("Recipients", "failed", str(error), is_bad_input=True)
        return
    for recipient in everyone:
        yield _recipient_check(recipient, is_offline)


def _recipient_check(recipient: Recipient, is_offline: bool) -> Check:
    try:
        label = recipient.label
    except InputError as error:
        return Check(f"Recipient {recipient.number}", "failed", str(error), is_bad_input=True)
    if is_offline:
        return Check(label, "skipped", _OFFLINE)
    return _delivery(label, recipient.send(TEST_TITLE, TEST_BODY), "A test message was sent.")


def _delivery(name: str, cause: str | None, success: str) -> Check:
    return Check(name, "failed", f"It did not arrive: {cause}.") if cause else Check(name, "ok", success)
