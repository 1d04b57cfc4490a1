"""Briefings and replays, as the terminal shows them."""

from collections.abc import Sequence
from pathlib import Path

from esot.advice.results import Briefing, RegionAdvice
from esot.cli.terminal import Terminal
from esot.clock import local_text
from esot.reports import briefing_tables, details, tables, warning_words, wording
from esot.reports.urgency import active_regions, expects_people

_MOST_NAMED = 20


def show_briefing(terminal: Terminal, briefing: Briefing) -> None:
    terminal.heading(f"{briefing.title}, as of {local_text(briefing.at, wording.zone_of(briefing))}")
    if not briefing.regions:
        terminal.say(f"{wording.summary(briefing)}. {briefing.reason}", is_bold=True)
        if briefing.status == "no_advice":
            terminal.say(wording.NO_ADVICE)
        terminal.say(warning_words.despite_no_advice(briefing), *briefing.notices, wording.SCOPE)
        return

    regions = active_regions(briefing)
    terminal.heading(f"{wording.summary(briefing)}.")
    terminal.say(wording.by_when(briefing), wording.plan_shortfall(briefing), is_bold=True)
    if len(briefing.regions) > 1 and regions:
        table = tables.region_table(regions, briefing)
        terminal.table_or_list(table, left=len(table[0]), leading=2)
    terminal.say(wording.quiet_line(briefing, _MOST_NAMED))
    if len(regions) <= tables.FEW_REGIONS:
        _show_in_full(terminal, regions, briefing)
    else:
        _show_in_brief(terminal, regions, briefing)
    terminal.say(warning_words.unknown(briefing), *briefing.notices, wording.issued(briefing), briefing.basis)
    terminal.say(wording.SCOPE)


def _show_in_full(terminal: Terminal, regions: Sequence[RegionAdvice], briefing: Briefing) -> None:
    for region in regions:
        if len(briefing.regions) > 1:
            terminal.heading(f"{region.title}: {wording.advice(region)}")
        terminal.say(*details.alarms(region, briefing), is_bold=True)
        if shelters := briefing_tables.shelter_rows(region):
            terminal.table(shelters, left=3)
        terminal.say(*details.facts(region, briefing), details.sensitivity(region))
        if expects_people(region):
            terminal.table(briefing_tables.class_rows(region, briefing), left=3)


def _show_in_brief(terminal: Terminal, regions: Sequence[RegionAdvice], briefing: Briefing) -> None:
    """The page has the rest."""
    for region in regions:
        if region.is_overfull:
            terminal.say(f"{region.title}. {wording.head_count(region)}", is_bold=True)
        if shelters := wording.shelters_to_open(region):
            terminal.say(f"{region.title}. {shelters}")
    if any(region.has_passed for region in regions):
        terminal.say(f"Where it is too late, places ordered now {wording.TOO_LATE}.")
    terminal.say(wording.estimate(briefing))


def show_replay(terminal: Terminal, briefings: Sequence[Briefing], report: Path) -> None:
    terminal.heading(f"{briefings[-1].title}: {len(briefings)} forecasts")
    table = tables.replay_table(briefings)
    if len(table) > 1:
        terminal.table_or_list(table, left=6, leading=4)
    elif any(briefing.status == "advice" for briefing in briefings):
        terminal.say("Nothing would have been opened.")
    else:
        terminal.say("No threat to any region.")
    terminal.say(*dict.fromkeys(map(wording.estimate, briefings)))
    terminal.say(*dict.fromkeys(briefing.basis for briefing in briefings), wording.SCOPE)
    terminal.path("Report", report)
