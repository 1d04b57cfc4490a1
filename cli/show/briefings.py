"""Briefings and replays, as the terminal shows them."""

from collections.abc import Sequence
from pathlib import Path

from esot.advice.results import Briefing, RegionAdvice
from esot.cli.show.terminal import Terminal
from esot.clock import local_text
from esot.english import sentences
from esot.reports.briefing import tables
from esot.reports.briefing.order_times import zone_of
from esot.reports.briefing.region_lines import FEW_REGIONS, region_table
from esot.reports.briefing.text import (
    advice_sentences,
    order_sentences,
    people_sentences,
    region_sentences,
    shelter_sentences,
    source_sentences,
    storm_sentences,
    warning_sentences,
    water_sentences,
)
from esot.reports.briefing.urgency import active_regions, expects_people, quiet_regions
from esot.reports.replay.table import replay_table

_MOST_NAMED = 20
_MOST_SHELTERS = 8


def show_briefing(terminal: Terminal, briefing: Briefing) -> None:
    terminal.heading(f"{briefing.title}, as of {local_text(briefing.at, zone_of(briefing))}")
    terminal.say(storm_sentences.opening(briefing))
    _show_lead(terminal, briefing)

    regions = active_regions(briefing)
    if len(briefing.regions) > 1 and regions:
        table = region_table(regions, briefing)
        terminal.table_or_list(table, left=len(table[0]), leading=2)
    terminal.say(shelter_sentences.recorded_in_all(briefing), advice_sentences.quiet_line(briefing, _MOST_NAMED))
    if len(regions) <= FEW_REGIONS:
        _show_in_full(terminal, regions, briefing)
    else:
        _show_in_brief(terminal, regions, briefing)

    _show_quotations(terminal, briefing)
    terminal.say(
        warning_sentences.unknown(briefing),
        *briefing.notices,
        people_sentences.estimate(briefing),
        source_sentences.issued(briefing),
        briefing.basis,
        source_sentences.SCOPE,
    )


def _show_lead(terminal: Terminal, briefing: Briefing) -> None:
    terminal.heading(f"{advice_sentences.summary(briefing)}.")
    terminal.say(advice_sentences.by_when(briefing), water_sentences.flood_quote(briefing), is_bold=True)
    terminal.say(source_sentences.without_wind(briefing))
    if briefing.status == "no_advice":
        terminal.say(advice_sentences.NO_ADVICE, is_bold=True)
    terminal.say(warning_sentences.despite_no_advice(briefing), *advice_sentences.cautions(briefing), is_bold=True)


def _show_in_full(terminal: Terminal, regions: Sequence[RegionAdvice], briefing: Briefing) -> None:
    for region in regions:
        if len(briefing.regions) > 1:
            terminal.heading(f"{region.title}: {advice_sentences.advice(region, briefing)}")
        terminal.say(*region_sentences.alarms(region, briefing), is_bold=True)
        for buildings in filter(None, (tables.shelter_rows(region), tables.set_aside_rows(region))):
            terminal.table_or_list(buildings, left=len(buildings[0]) - 1, leading=2)
        terminal.say(shelter_sentences.assumed_open(region, _MOST_SHELTERS), shelter_sentences.unknown_zones(region))
        terminal.say(*region_sentences.facts(region, briefing), region_sentences.sensitivity(region))
        if expects_people(region):
            terminal.table(tables.class_rows(region, briefing), left=3)
    terminal.say(order_sentences.falls(quiet_regions(briefing)))


def _show_in_brief(terminal: Terminal, regions: Sequence[RegionAdvice], briefing: Briefing) -> None:
    """The page has the rest."""
    for region in regions:
        if region.is_overfull:
            terminal.say(f"{region.title}. {people_sentences.head_count(region)}", is_bold=True)
        facts = sentences(
            f"This order is {order_sentences.because(region)}." if region.is_due_to_flood else "",
            shelter_sentences.shelters_to_open(region, _MOST_SHELTERS),
            shelter_sentences.full_shelters(region),
        )
        if facts:
            terminal.say(f"{region.title}. {facts}")
    terminal.say(order_sentences.falls(briefing.regions), water_sentences.unread_wording(briefing))


def _show_quotations(terminal: Terminal, briefing: Briefing) -> None:
    for quotation in water_sentences.quotations(briefing):
        assert briefing.public_advisory
        terminal.heading(f"{quotation.heading}, in {briefing.public_advisory.issuer}'s words:")
        terminal.quote(*quotation.paragraphs)
    terminal.gap()


def show_replay(terminal: Terminal, briefings: Sequence[Briefing], report: Path) -> None:
    terminal.heading(f"{briefings[-1].title}: {len(briefings)} forecasts")
    table = replay_table(briefings)
    if len(table) > 1:
        terminal.table_or_list(table, left=6, leading=4)
    elif any(briefing.status == "advice" for briefing in briefings):
        terminal.say("Nothing would have been opened.")
    else:
        terminal.say("No threat from wind to any region.")
    terminal.say(*dict.fromkeys(map(people_sentences.estimate, briefings)))
    terminal.say(*dict.fromkeys(briefing.basis for briefing in briefings), source_sentences.SCOPE)
    terminal.path("Report", report)
