"""NHC's products into the datasets of forecasts."""

from dataclasses import dataclass

from prefect import flow

from esot.errors import InputError
from esot.flows.job import Job
from esot.flows.sources import Source, Sources, publish_source, require_whole
from esot.nhc.products import Remarks, Unreadable


@dataclass(frozen=True)
class Ingested:
    storm: str
    title: str
    cycles: int
    county_rows: int
    place_rows: int
    track_rows: int = 0
    warning_rows: int = 0


@dataclass(frozen=True)
class IngestResult:
    storms: list[Ingested]
    notices: list[str]
    unreadable: list[Unreadable]


@flow(name="esot-ingest")
def ingest_flow(job: Job, storm: str | None = None) -> IngestResult:
    """With no storm, advisories go to their own storms, and GIS cycles to ``unassigned``."""
    sources = Sources(job)
    if storm:
        found = [sources.named(storm)]
        remarks = _remarks(found[0])
        if not found[0].forecasts.load().published_times():
            require_whole(job, found[0])
    elif sources.files:
        found = [sources.fetch(choice) for choice in sources.finder.to_ingest()]
        remarks = sources.files.load().remarks
    else:
        raise InputError("Give NHC's files with --wsp, or a --storm to download.")

    result = IngestResult([], list(remarks.notices), list(remarks.unreadable))
    for source in found:
        result.storms.append(_publish(job, source))
        own = source.forecasts.load().remarks
        result.notices.extend(own.notices)
        reported = {bad.message for bad in result.unreadable}
        result.unreadable.extend(bad for bad in own.unreadable if bad.message not in reported)
    return result


def _remarks(source: Source) -> Remarks:
    stored = source.products or source.forecasts
    return stored.load().remarks


def _publish(job: Job, source: Source) -> Ingested:
    rows = publish_source(job, source)
    return Ingested(
        source.storm.id,
        source.storm.title,
        cycles=len(source.forecasts.load().by_cycle()),
        county_rows=rows["probabilities"],
        place_rows=rows.get("place_probabilities", 0),
        track_rows=rows.get("tracks", 0),
        warning_rows=rows.get("warnings", 0),
    )
