"""What ``esot record --from`` says of a status list."""

from collections import Counter
from collections.abc import Sequence

from esot.cli.show.terminal import Terminal
from esot.clock import local_text
from esot.english import count, counted, listed, sentences
from esot.geography.counties import State, load_state
from esot.plan.model import ShelterPlan
from esot.recorded.status.history import ListedRegion
from esot.recorded.status.intake import Intake
from esot.recorded.status.notices import unplaced_sentence
from esot.recorded.status.shelters import Listed

_UNKNOWN = "unknown"
_NO_MATCH = "none; it counts for its county"
_REMEDIES = {
    "doubted": "If the list is right, give the same command again.",
    "stale": "If it is of an earlier time, give that with --at. To pass over its own times, add --column updated=",
    "empty": "Check --state. To close a region's last shelters, record it with --open-places 0 --people 0.",
}


def show_list(terminal: Terminal, plan: ShelterPlan, intake: Intake) -> None:
    placed = intake.placed
    state = load_state(plan.state)
    terminal.notices(placed.notices)
    in_plan = [shelter for shelter in placed.shelters if shelter.region]
    if any(region.shelters for region in plan.regions) and in_plan:
        _show_matches(terminal, state, in_plan, placed.matched_by)
    elif in_plan:
        terminal.say(
            f"The plan names no buildings, so each of {counted(len(in_plan), 'shelter')} counts for its region."
        )
    if outside := Counter(_county(state, shelter) for shelter in placed.shelters if not shelter.region):
        counties = listed([f"{county} ({number})" for county, number in sorted(outside.items())])
        terminal.say(f"Open in counties that the plan lacks, and in no region's total: {counties}.")
    if placed.unplaced:
        terminal.heading(unplaced_sentence(intake.read))
        terminal.say(*(f"  Row {row.number}, {row.name or 'with no name'}: {row.reason}" for row in placed.unplaced))
    if intake.read.verdict == "believed" and intake.closed:
        terminal.say(f"Closed since the last list: {listed([shelter.shelter for shelter in intake.closed], most=20)}.")
    if intake.read.is_good and intake.totals:
        _show_totals(terminal, plan, intake.totals)


def _county(state: State, shelter: Listed) -> str:
    return state.names[state.fips.index(shelter.county_fips)] if shelter.county_fips else ""


def _show_matches(terminal: Terminal, state: State, shelters: Sequence[Listed], matched_by: dict[str, str]) -> None:
    matched = sum(bool(shelter.buildings) for shelter in shelters)
    terminal.heading(f"{count(matched)} of {counted(len(shelters), 'open shelter')} matched the plan's buildings")
    rows = [("In the list", "County", "In the plan", "By", "People")]
    for shelter in sorted(shelters, key=lambda each: not each.buildings):
        buildings = listed(shelter.buildings, most=2) if shelter.buildings else _NO_MATCH
        people = _UNKNOWN if shelter.people is None else count(shelter.people)
        how = matched_by.get(shelter.shelter_key, "last list")
        full = " (full)" if shelter.status == "full" else ""
        rows.append((shelter.shelter, _county(state, shelter), buildings, how, people + full))
    terminal.table(rows, left=4)


def _show_totals(terminal: Terminal, plan: ShelterPlan, totals: dict[str, ListedRegion]) -> None:
    rows = [("Region", "Shelters open", "Places", "People", "Full")]
    for name, total in totals.items():
        places = _figure(total.places if total.has_capacities else None, is_partial=total.unsized > 0)
        people = _figure(total.people, is_partial=total.uncounted > 0)
        rows.append((plan.region(name).title, count(total.shelters), places, people, _fullness(total)))
    terminal.heading("Totals by region")
    terminal.table(rows)
    if unsized := sum(total.unsized for total in totals.values()):
        terminal.say(
            f"Neither the list nor the plan gives a capacity for {counted(unsized, 'shelter')}, so no spare place in "
            "those is counted. Add a column of capacities, or record a region's places with --open-places."
        )
    if uncounted := sum(total.uncounted for total in totals.values()):
        terminal.say(f"There is no head count for {counted(uncounted, 'shelter')}, which does not mean nobody.")


def _figure(value: int | None, is_partial: bool) -> str:
    if value is None:
        return _UNKNOWN
    return f"at least {count(value)}" if is_partial else count(value)


def _fullness(total: ListedRegion) -> str:
    return (
        f"{total.people / total.places:.0%}"
        if total.people is not None and total.has_capacities and total.places
        else "–"
    )


def outcome_sentence(storm: str, plan: ShelterPlan, intake: Intake, is_dry_run: bool) -> str:
    """For a list that is good."""
    if intake.read.verdict == "unchanged":
        return f"This list is already recorded for {storm}, so nothing has changed."
    time = local_text(intake.read.read_at, load_state(plan.state).zone)
    if is_dry_run:
        return f"Nothing was recorded, because of --dry-run. The list would count for {storm} from {time}."
    return f"Recorded for {storm}, from {time}."


def why_not_recorded(intake: Intake, is_dry_run: bool) -> str:
    is_only_doubted = intake.read.verdict == "doubted"
    remedy = "" if is_dry_run and is_only_doubted else _REMEDIES[intake.read.verdict]
    return sentences("Nothing was recorded.", intake.trouble, remedy)
