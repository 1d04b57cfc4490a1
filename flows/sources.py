"""The first steps of most flows: the plan, and a storm's forecasts from files, the package or NHC."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from pathlib import Path

from esot.bundled.storms import bundled_file, bundled_storms
from esot.errors import FetchError, InputError
from esot.files.digests import file_digest
from esot.flows.job import Job
from esot.nhc.products import ActiveStorm, Remarks
from esot.nhc.scan import find_files
from esot.nhc.storms import Storm
from esot.plan.model import PLAN_JSON, ShelterPlan
from esot.reports.page import Provenance
from esot.settings import NhcSettings
from esot.sources.at_hand import only_storm, storms_in
from esot.sources.names import find_storm
from esot.tasks import ingest, publish
from esot.tasks.store import Stage


@dataclass(frozen=True)
class Source:
    """A storm's county forecasts. ``products`` is None for a bundled storm."""

    storm: Storm
    forecasts: Stage
    products: Stage | None
    origin: str


def read_plan(job: Job) -> ShelterPlan:
    stage = ingest.ingest_plan(job.out, job.plan, job.population, job.state)
    plan = PLAN_JSON.validate_python(stage.read())
    publish.publish_datasets(job.out, plan.plan_id, [stage])
    return plan


def read_files(job: Job, paths: Sequence[Path], remarks: Remarks | None = None) -> Stage:
    names, zonal = [str(path) for path in paths], job.settings.intensity.zonal
    return ingest.ingest_products(
        job.out, names, find_files(paths), job.state, zonal, str(job.out), remarks or Remarks()
    )


def download(
    job: Job, storm: Storm, until: datetime | None = None, active: ActiveStorm | None = None
) -> tuple[list[Path], Remarks]:
    return ingest.download_storm(job.out, job.settings.nhc, job.offline, storm, until, active)


def from_products(job: Job, products: Stage, storm: Storm) -> Source:
    origin = ", ".join(path.name for path in job.wsp) or "downloaded from NHC"
    if not storm.name:  # it is not in the catalogue, but its advisories name it
        storm = next(
            (each for each in storms_in(ingest.load_products(products), job.state) if each.id == storm.id), storm
        )
    return Source(storm, ingest.assign_storm(job.out, products, storm, job.state, job.places), products, origin)


def from_bundle_or_nhc(job: Job, storm: Storm, until: datetime | None = None) -> Source:
    """Downloads if the storm is not bundled, or the job asks for something that the bundle cannot give."""
    has_mirror = job.settings.nhc.base_url != NhcSettings().base_url and not job.offline
    file = None if has_mirror or job.places else bundled_file(storm, job.state, job.settings.intensity.zonal)
    if file is None:
        return from_products(job, read_files(job, *download(job, storm, until)), storm)
    origin = "bundled county values, computed from NHC's products"
    return Source(storm, ingest.load_bundled(job.out, storm, file), None, origin)


def find_source(job: Job, name: str | None, until: datetime | None = None) -> Source:
    if job.wsp:
        products = read_files(job, job.wsp)
        return from_products(
            job,
            products,
            find_storm(name, storms_in(ingest.load_products(products), job.state))
            if name
            else only_storm(ingest.load_products(products), job.state),
        )
    return from_bundle_or_nhc(job, find_storm(name or "florence", bundled_storms()), until)


def require_whole(job: Job, source: Source) -> list[str]:
    """Refuse a storm with a damaged product, or with no product at all. Returns its notices."""
    forecasts = ingest.load_storm(source.forecasts)
    for bad in forecasts.remarks.unreadable:
        raise (FetchError if bad.is_download else InputError)(bad.message)
    if not forecasts.forecasts:
        where = (
            f"in {source.origin}" if job.wsp else "downloaded yet, and --offline is set" if job.offline else "at NHC"
        )
        raise InputError(f"There are no forecasts of {source.storm.title} {where}.")
    return [
        *forecasts.remarks.notices,
        *(ingest.load_products(source.products).remarks.notices if source.products else ()),
    ]


def publish_source(job: Job, source: Source) -> tuple[int, int]:
    """The rows that it gives to ``probabilities`` and to ``place_probabilities``."""
    out, storm = job.out, source.storm.id
    counties = publish.publish_probabilities(
        out, "probabilities", storm, ingest.tabulate_counties(out, source.forecasts)
    )
    if source.products is None:
        return counties, 0
    places = ingest.tabulate_places(out, source.products, storm)
    return counties, publish.publish_probabilities(out, "place_probabilities", storm, places)


def without_notices(plan: ShelterPlan) -> ShelterPlan:
    return replace(plan, notices=())


def provenance(job: Job, subject: str, sections: Iterable[str], inputs: Mapping[str, object]) -> Provenance:
    """Files are named without their folders, and with the start of their checksums."""
    plan = job.plan or "bundled: Table 1 of Liu, Luo and Song (2024)"
    named = {"Plan": plan, "Populations": job.population, "Places": job.places, **inputs}
    shown = {
        label: f"{value.name} (SHA-256 {file_digest(value)[:12]})" if isinstance(value, Path) else str(value)
        for label, value in named.items()
        if value
    }
    return Provenance(subject, shown, job.settings.flat(sections))
