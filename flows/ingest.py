"""NHC's products into the probability datasets."""

from dataclasses import dataclass

from prefect import flow

from esot.errors import InputError
from esot.flows import sources
from esot.flows.job import Job
from esot.nhc.products import Unreadable
from esot.nhc.storms import UNASSIGNED, Storm
from esot.sources.at_hand import storms_in
from esot.tasks.ingest import load_products, load_storm


@dataclass(frozen=True)
class Ingested:
    storm: str
    title: str
    cycles: int
    county_rows: int
    place_rows: int


@dataclass(frozen=True)
class IngestResult:
    storms: list[Ingested]
    notices: list[str]
    unreadable: list[Unreadable]


@flow(name="esot-ingest")
def ingest_flow(job: Job, storm: str | None = None) -> IngestResult:
    """With no storm, advisories go to their own storms, and GIS cycles to ``unassigned``."""
    if storm:
        found = [sources.find_source(job, storm)]
    elif job.wsp:
        stage = sources.read_files(job, job.wsp)
        products = load_products(stage)
        with_text = {advisory.storm for advisory in products.advisories}
        storms = [each for each in storms_in(products, job.state) if each.id in with_text]
        found = [sources.from_products(job, stage, each) for each in storms + [Storm(UNASSIGNED)] * bool(products.gis)]
    else:
        raise InputError("Give NHC's files with --wsp, or a --storm to download.")

    read = found[0].products if storm else stage
    remarks = load_products(read).remarks if read else load_storm(found[0].forecasts).remarks
    result = IngestResult([], list(remarks.notices), list(remarks.unreadable))
    for source in found:
        forecasts = load_storm(source.forecasts)
        if storm and not forecasts.forecasts:
            sources.require_whole(job, source)
        counts = len(forecasts.by_cycle()), *sources.publish_source(job, source)
        result.storms.append(Ingested(source.storm.id, source.storm.title, *counts))
        result.notices.extend(forecasts.remarks.notices)
    return result
