"""Commands that read inputs."""

from pathlib import Path
from typing import Annotated

import typer

from esot.cli.arguments import options as o
from esot.errors import FetchError, InputError


def ingest(
    *,
    wsp: o.Wsp = None,
    storm: Annotated[
        str | None, o.option(o.FORECASTS, None, "Whose the GIS files are; without --wsp, what to download.")
    ] = None,
    zonal: Annotated[str | None, o.option(o.FORECASTS, "area|max", "County value from GIS. Default: area.")] = None,
    options: o.JobOptions,
    json: o.Json = False,
) -> None:
    """Turn NHC's products into datasets by county and place."""
    from esot.cli.arguments import jobs
    from esot.cli.running import running
    from esot.cli.show import studies
    from esot.cli.show.terminal import Terminal

    terminal = Terminal(is_batch=True)
    job = jobs.make_job(options, wsp)
    if zonal:
        job = job.changed(settings=job.settings.updated({"intensity.zonal": zonal}))
    if not (wsp or storm):
        raise InputError("Give NHC's files with --wsp, or a --storm to download.")
    with running(terminal, needs=["esot.flows.ingest"]):
        from esot.flows.ingest import ingest_flow

        result = ingest_flow(job, storm)
    terminal.notices(result.notices)
    if json:
        terminal.json(result)
    elif result.storms:
        studies.show_ingest(terminal, result, job.out)
    if result.unreadable:
        lines = [bad.message for bad in result.unreadable]
        if result.storms:
            lines.append("The other products were ingested.")
        error = FetchError if all(bad.is_download for bad in result.unreadable) else InputError
        raise error("\n".join(lines))


def plan(
    *,
    file: Annotated[Path, typer.Argument(help="Shelter plan or list of shelters.", show_default=False)],
    reading: o.PlanReading,
    settings: o.SettingOptions,
    to: Annotated[Path | None, o.option(o.OUTPUT, "FILE.csv", "Write what was understood as a clean plan.")] = None,
    json: o.Json = False,
) -> None:
    """Show how a plan is understood, and every row left out."""
    from esot.cli.arguments.given_settings import given_settings
    from esot.cli.show.plans import check_target, plan_json, show_plan
    from esot.cli.show.terminal import Terminal
    from esot.plan.read.reader import load_plan
    from esot.plan.writer import write_plan

    terminal = Terminal()
    flags = given_settings(settings, reading).plan_file
    shelters = load_plan(file, reading.population, reading.state, **flags.model_dump())
    if to:
        check_target(to, sources=[file, reading.population])
        write_plan(shelters, to)
    if json:
        terminal.json(plan_json(shelters))
        terminal.notices(shelters.notices)
        return
    show_plan(terminal, shelters)
    if to:
        terminal.path("Clean plan", to)


def bundle(
    *,
    wsp: o.RequiredWsp,
    best_track: o.BestTrack = None,
    outlines: Annotated[Path | None, o.option(None, "FILE", "counties-10m.json of us-atlas.")] = None,
    residents: Annotated[Path | None, o.option(None, "FILE", "Census residents by FIPS, with --outlines.")] = None,
    to: Annotated[Path | None, o.option(o.OUTPUT, "DIR", "Write here, and not into the package.")] = None,
) -> None:
    """Rebuild the data that ships in the package."""
    from esot.bundled import rebuild, storms
    from esot.geography.counties import OUTLINES
    from esot.nhc.parse.hurdat import read_hurdat
    from esot.nhc.storms import CATALOGUE

    def target(shipped: Path) -> Path:
        return to / shipped.name if to else shipped

    if outlines:
        from esot.geography.outlines import rebuild_outlines

        rebuild_outlines(outlines, target(OUTLINES), residents)
    if best_track:
        best = read_hurdat(best_track)
        rebuild.rebuild_onsets(best, to or storms.FOLDER)
        rebuild.rebuild_catalogue(best, target(CATALOGUE))
    rebuild.rebuild_storms(wsp, to or storms.FOLDER)
    typer.echo(f"Rebuilt in {to or storms.FOLDER.parents[1]}")
