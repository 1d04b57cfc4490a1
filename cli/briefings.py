"""Briefings and replays, as the terminal shows them."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from esot.advice.results import Briefing
from esot.cli.terminal import Terminal
from esot.clock import local_text
from esot.reports import tables, wording

if TYPE_CHECKING:
    pass

_MOST_NAMED = 20


def show_briefing(terminal: Terminal, briefing: Briefing) -> None:
    zone = wording.zone_of(briefing)
    terminal.heading(f"{briefing.title}, as of {local_text(briefing.at, zone)}")
    if not briefing.regions:
        terminal.say(f"{wording.summary(briefing)}. {briefing.reason}", is_bold=True)
        terminal.say("Check hurricanes.gov and your local forecast office." * (briefing.status == "no_advice"))
    else:
        terminal.say(wording.issued(briefing), briefing.basis)
    for region in briefing.regions:
        terminal.heading(f"{region.title}: {wording.headline(region)}")
        terminal.say(wording.lateness(region, briefing), is_bold=True)
        rows: tables.Table = [(*tables.CLASS_HEADER, "Likely order", "Last order in time")]
        for advice in region.classes:
            times = wording.likely_order(advice, briefing), wording.last_order(advice, briefing)
            rows.append((*tables.class_cells(advice), *times))
        terminal.table(rows, left=2)
        terminal.say(
            wording.demand(region), wording.changes(region), wording.sensitivity(region), wording.far_counties(region)
        )
    terminal.say(*briefing.notices, wording.SCOPE)


def show_replay(terminal: Terminal, briefings: Sequence[Briefing], report: Path) -> None:
    terminal.heading(f"{briefings[-1].title}: {len(briefings)} forecasts")
    table = tables.replay_table(briefings)
    if len(table) > 1:
        terminal.table(table, left=6)
    else:
        terminal.say("No threat to any region.")
    terminal.say(*dict.fromkeys(briefing.basis for briefing in briefings), wording.SCOPE)
    terminal.path("Report", report)
