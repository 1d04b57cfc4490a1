"""Briefings and replays, as the terminal shows them."""

from collections.abc import Sequence
from pathlib import Path

from esot.advice.results import Briefing, RegionAdvice
from esot.cli.show.terminal import Terminal
from esot.clock import local_text
from esot.reports.briefing import tables
from esot.reports.briefing.tables import FEW_REGIONS, region_table
from esot.reports.briefing.text import advice_sentences, region_sentences, warning_sentences
from esot.reports.briefing.urgency import active_regions, expects_people
from esot.reports.replay.table import replay_table

_MOST_NAMED = 20


def show_briefing(terminal: Terminal, briefing: Briefing) -> None:
    terminal.heading(f"{briefing.title}, as of {local_text(briefing.at, advice_sentences.zone_of(briefing))}")
    if not briefing.regions:
        terminal.say(f"{advice_sentences.summary(briefing)}. {briefing.reason}", is_bold=True)
        if briefing.status == "no_advice":
            terminal.say(advice_sentences.NO_ADVICE)
        terminal.say(warning_sentences.despite_no_advice(briefing), *briefing.notices, advice_sentences.SCOPE)
        return

    regions = active_regions(briefing)
    terminal.heading(f"{advice_sentences.summary(briefing)}.")
    terminal.say(advice_sentences.by_when(briefing), advice_sentences.plan_shortfall(briefing), is_bold=True)
    if len(briefing.regions) > 1 and regions:
        table = region_table(regions, briefing)
        terminal.table_or_list(table, left=len(table[0]), leading=2)
    terminal.say(advice_sentences.quiet_line(briefing, _MOST_NAMED))
    if len(regions) <= FEW_REGIONS:
        _show_in_full(terminal, regions, briefing)
    else:
        _show_in_brief(terminal, regions, briefing)
    terminal.say(
        warning_sentences.unknown(briefing), *briefing.notices, advice_sentences.issued(briefing), briefing.basis
    )
    terminal.say(advice_sentences.SCOPE)


def _show_in_full(terminal: Terminal, regions: Sequence[RegionAdvice], briefing: Briefing) -> None:
    for region in regions:
        if len(briefing.regions) > 1:
            terminal.heading(f"{region.title}: {advice_sentences.advice(region)}")
        terminal.say(*region_sentences.alarms(region, briefing), is_bold=True)
        if shelters := tables.shelter_rows(region):
            terminal.table(shelters, left=3)
        terminal.say(*region_sentences.facts(region, briefing), region_sentences.sensitivity(region))
        if expects_people(region):
            terminal.table(tables.class_rows(region, briefing), left=3)


def _show_in_brief(terminal: Terminal, regions: Sequence[RegionAdvice], briefing: Briefing) -> None:
    """The page has the rest."""
    for region in regions:
        if region.is_overfull:
            terminal.say(f"{region.title}. {advice_sentences.head_count(region)}", is_bold=True)
        if shelters := advice_sentences.shelters_to_open(region):
            terminal.say(f"{region.title}. {shelters}")
    if any(region.has_passed for region in regions):
        terminal.say(f"Where it is too late, places ordered now {advice_sentences.TOO_LATE}.")
    terminal.say(advice_sentences.estimate(briefing))


def show_replay(terminal: Terminal, briefings: Sequence[Briefing], report: Path) -> None:
    terminal.heading(f"{briefings[-1].title}: {len(briefings)} forecasts")
    table = replay_table(briefings)
    if len(table) > 1:
        terminal.table_or_list(table, left=6, leading=4)
    elif any(briefing.status == "advice" for briefing in briefings):
        terminal.say("Nothing would have been opened.")
    else:
        terminal.say("No threat to any region.")
    terminal.say(*dict.fromkeys(map(advice_sentences.estimate, briefings)))
    terminal.say(*dict.fromkeys(briefing.basis for briefing in briefings), advice_sentences.SCOPE)
    terminal.path("Report", report)
