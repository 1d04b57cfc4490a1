"""Commands that read inputs."""

from pathlib import Path
from typing import Annotated

import typer

from esot.cli import options as o
from esot.errors import FetchError, InputError


def ingest(
    wsp: o.Wsp = None,
    storm: Annotated[str | None, typer.Option(help="Whose the GIS files are; without --wsp, what to download.")] = None,
    zonal: Annotated[str | None, typer.Option(metavar="area|max", help="County value from GIS. Default: area.")] = None,
    plan: o.Plan = None,
    population: o.Population = None,
    state: o.State = "SC",
    places: o.Places = None,
    config: o.Config = None,
    overrides: o.Set = None,
    out: o.Out = o.DEFAULT_OUT,
    offline: o.Offline = False,
    json: o.Json = False,
) -> None:
    """Turn NHC's products into county and place probabilities."""
    from esot.cli import jobs

    terminal, job = jobs.Terminal(is_batch=True), jobs.make_job(locals())
    if not (wsp or storm):
        raise InputError("Give NHC's files with --wsp, or a --storm to download.")
    with jobs.running(terminal):
        from esot.flows.ingest import ingest_flow

        result = ingest_flow(job, storm)
    terminal.notices(result.notices)
    if json:
        terminal.json(result)
    elif result.storms:
        rows = [
            (each.title, f"{each.cycles:,}", f"{each.county_rows:,}", f"{each.place_rows:,}") for each in result.storms
        ]
        terminal.table([("Storm", "Cycles", "County rows", "Place rows"), *rows])
        terminal.path("Datasets", job.out)
    if result.unreadable:
        kind = FetchError if all(bad.is_download for bad in result.unreadable) else InputError
        rest = "\nThe other products were ingested." if result.storms else ""
        raise kind("\n".join(bad.message for bad in result.unreadable) + rest)


def plan(
    file: Annotated[Path, typer.Argument(help="Shelter plan, CSV or xlsx.", show_default=False)],
    population: o.Population = None,
    state: o.State = "SC",
    json: o.Json = False,
) -> None:
    """Show how a plan is understood, and every row left out."""
    from esot.cli.terminal import Terminal
    from esot.plan.reader import load_plan

    terminal, shelters = Terminal(), load_plan(file, population, state)
    if json:
        terminal.json(shelters.records())
    else:
        from esot.cli.results import show_plan

        show_plan(terminal, shelters)
    terminal.notices(shelters.notices)


def bundle(
    wsp: o.RequiredWsp,
    best_track: o.BestTrack = None,
    outlines: Annotated[Path | None, typer.Option(metavar="FILE", help="counties-10m.json of us-atlas.")] = None,
    to: Annotated[Path | None, typer.Option(metavar="DIR", help="Write here, and not into the package.")] = None,
) -> None:
    """Rebuild the data that ships in the package (for maintainers)."""
    from esot.bundled import rebuild, storms
    from esot.geography.counties import OUTLINES
    from esot.nhc.parse.hurdat import read_hurdat
    from esot.nhc.storms import CATALOGUE

    if outlines:
        from esot.geography.outlines import rebuild_outlines

        rebuild_outlines(outlines, to / OUTLINES.name if to else OUTLINES)
    if best_track:
        best = read_hurdat(best_track)
        rebuild.rebuild_onsets(best, to or storms.FOLDER)
        rebuild.rebuild_catalogue(best, to / CATALOGUE.name if to else CATALOGUE)
    rebuild.rebuild_storms(wsp, to or storms.FOLDER)
    typer.echo(f"Rebuilt in {to or storms.FOLDER.parents[1]}")
