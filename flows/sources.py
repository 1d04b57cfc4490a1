"""The first stages of most flows: the plan, and the forecasts of the storms that ``esot.sources`` chooses."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from functools import cached_property
from pathlib import Path

from esot.bundled.storms import bundled_file
from esot.errors import FetchError, InputError
from esot.flows.alerts import add_stored_alerts, ask_for_alerts
from esot.flows.job import Job
from esot.nhc.products import STALE_AFTER, ActiveStorm, Remarks
from esot.nhc.scan import find_files
from esot.nhc.storms import Storm, storm_by_id
from esot.nws.history import Contact
from esot.plan.model import ShelterPlan
from esot.settings import NhcSettings
from esot.sources.finder import Choice, Origin, StormFinder
from esot.sources.memory import remember_storms, remembered_storms
from esot.sources.names import with_name
from esot.tasks import ingest, publish
from esot.tasks.cache.stage import Returned
from esot.tasks.fetch import Fetcher
from esot.tasks.ingest import StoredForecasts, StoredProducts
from esot.tasks.plan import ingest_plan


@dataclass(frozen=True)
class Source:
    """A storm's county forecasts. ``products`` is None for a bundled storm.

    Downloaded ``forecasts`` are built up in steps. The earlier ones change less often, so the datasets are made from
    them: ``from_nhc`` lacks the Weather Service's alerts, and ``with_alerts`` lacks only when it was last heard.
    """

    storm: Storm
    forecasts: StoredForecasts
    products: StoredProducts | None
    origin: str
    from_nhc: StoredForecasts | None = None
    with_alerts: StoredForecasts | None = None


def plan_stage(job: Job) -> Returned[ShelterPlan]:
    return ingest_plan(job.out, job.plan, job.population, job.state, job.settings.plan_file)


def read_plan(job: Job) -> ShelterPlan:
    """The plan, published."""
    stage = plan_stage(job)
    plan = stage.value
    publish.publish_datasets(job.out, plan.plan_id, [stage])
    return plan


def read_files(job: Job, paths: Sequence[Path], remarks: Remarks | None = None) -> StoredProducts:
    names = [str(path) for path in paths]
    zonal = job.settings.intensity.zonal
    return ingest.ingest_products(
        job.out, names, find_files(paths), job.state, zonal, str(job.out), remarks or Remarks()
    )


@dataclass(frozen=True)
class Sources:
    """Carries out, for one job, what its ``finder`` decides."""

    job: Job

    @property
    def nhc(self) -> Fetcher:
        return Fetcher(self.job.out, self.job.settings.nhc, self.job.offline)

    @cached_property
    def files(self) -> StoredProducts | None:
        return read_files(self.job, self.job.wsp) if self.job.wsp else None

    @cached_property
    def finder(self) -> StormFinder:
        job = self.job
        has_mirror = job.settings.nhc.base_url != NhcSettings().base_url and not job.offline
        return StormFinder(
            job.state,
            job.settings.intensity.zonal,
            products=self.files.load() if self.files else None,
            nhc=self.nhc,
            prefers_nhc=has_mirror or job.places is not None,
            remembered=tuple(remembered_storms(job.out)),
        )

    def named(self, name: str | None) -> Source:
        return self.fetch(self.finder.named(name))

    def fetch_all(self, choices: Sequence[Choice], until: datetime) -> list[Source]:
        if choices[0].origin is Origin.LIVE:
            return self.live([choice.storm for choice in choices], choices[0].active, until)
        return [self.fetch(choice, until) for choice in choices]

    def fetch(self, choice: Choice, until: datetime | None = None) -> Source:
        if self.files:
            return self._assigned(self.files, choice.storm)
        if choice.origin is Origin.BUNDLE:
            return self._bundled(choice.storm)
        files, remarks = self.nhc.download_storm(choice.storm, until)
        source = self._assigned(read_files(self.job, files, remarks), choice.storm)
        # A storm that NHC does not list can still be flooding the state.
        is_now = until is not None and datetime.now(UTC) - until <= STALE_AFTER
        return self._alerted(source, ask_for_alerts(self.job, until) if until and is_now else None)

    def live(
        self, storms: Sequence[Storm], active: Sequence[ActiveStorm], until: datetime, is_nhc_down: bool = False
    ) -> list[Source]:
        """Every active storm is read along with them, because its advisories help to tell whose a GIS cycle is.

        If NHC is down its files come from the store, and the Weather Service is asked all the same.
        """
        nhc = replace(self.nhc, is_offline=True) if is_nhc_down else self.nhc
        entries = {entry.storm: entry for entry in active}
        listed = {entry.storm: storm_by_id(entry.storm, entry.name) for entry in active}
        files: dict[Path, None] = {}
        remarks = Remarks()
        for storm in (listed | {storm.id: storm for storm in storms}).values():
            # One that NHC has dropped is followed for its floods, and its lost files are given up on like any other's.
            entry = entries.get(storm.id, ActiveStorm(storm.id, storm.name))
            own_files, own_remarks = nhc.download_storm(storm, until, entry)
            files |= dict.fromkeys(own_files)
            remarks += own_remarks
        each_once = replace(remarks, unreadable=tuple(dict.fromkeys(remarks.unreadable)), active=tuple(active))
        products = read_files(self.job, list(files), each_once)
        failure = ask_for_alerts(self.job, until)
        return [self._alerted(self._assigned(products, storm), failure) for storm in storms]

    def _alerted(self, source: Source, failure: Contact | None) -> Source:
        alerted = add_stored_alerts(self.job, source.forecasts, failure)
        return replace(source, forecasts=alerted.forecasts, from_nhc=source.forecasts, with_alerts=alerted.stage)

    def _bundled(self, storm: Storm) -> Source:
        file = bundled_file(storm, self.job.state, self.job.settings.intensity.zonal)
        assert file
        forecasts = ingest.load_bundled(self.job.out, storm, file)
        return Source(storm, forecasts, None, "bundled county values, computed from NHC's products")

    def _assigned(self, products: StoredProducts, storm: Storm) -> Source:
        job = self.job
        storm = with_name(storm, products.load())
        remember_storms(job.out, [storm])
        forecasts = ingest.assign_storm(job.out, products, storm, job.state, job.places)
        origin = ", ".join(path.name for path in job.wsp) or "downloaded from NHC"
        return Source(storm, forecasts, products, origin)


def require_whole(job: Job, source: Source) -> list[str]:
    """Refuse a storm with a damaged probability product, or with none at all. Returns its notices."""
    forecasts = source.forecasts.load()
    if forecasts.remarks.damaged_wind:
        first = forecasts.remarks.damaged_wind[0]
        error = FetchError if first.is_download else InputError
        raise error(first.message)
    if not forecasts.forecasts:
        raise InputError(f"There are no forecasts of {source.storm.title} {_where_looked(job, source)}.")
    from_reading = source.products.load().remarks.notices if source.products else ()
    return [*forecasts.remarks.notices, *from_reading, *forecasts.remarks.not_used]


def _where_looked(job: Job, source: Source) -> str:
    if job.wsp:
        return f"in {source.origin}"
    return "downloaded yet, and --offline is set" if job.offline else "at NHC"


def publish_source(job: Job, source: Source) -> dict[str, int]:
    """The rows that it gives to each dataset."""
    storm = source.storm.id
    forecasts = source.forecasts.load()
    from_nhc = source.from_nhc or source.forecasts
    with_alerts = source.with_alerts or source.forecasts
    tables = [ingest.tabulate_counties(job.out, from_nhc)]
    if source.products:
        tables.append(ingest.tabulate_places(job.out, source.products, storm))
    if forecasts.tracks:
        tables.append(ingest.tabulate_tracks(job.out, from_nhc))
    if forecasts.peak_surge or forecasts.alert_changes():
        tables.append(ingest.tabulate_hazards(job.out, with_alerts))
    rows = publish.publish_forecasts(job.out, storm, tables)
    if forecasts.warnings or forecasts.alert_changes():
        rows["warnings"] = publish.publish_warnings(job.out, storm, ingest.tabulate_warnings(job.out, with_alerts))
    return rows
