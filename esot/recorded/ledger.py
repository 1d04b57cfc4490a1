"""Keeps a manager's entries, and reads back the facts at any time from those and the status lists."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from typing import Any

import pandas as pd

from esot.data_contracts.contract import Contract
from esot.data_contracts.recorded import HEAD_COUNTS, OPENINGS, SHELTER_STATUS
from esot.files.datasets import Datasets
from esot.plan.model import Region, ShelterPlan
from esot.recorded.appending import append_rows
from esot.recorded.facts import Entry, Recorded, classes_filled
from esot.recorded.status.history import Count, ListedRegion, ListHistory
from esot.recorded.status.notices import list_notices
from esot.recorded.status.threat import calm_until

__all__ = [
    "corrected_regions",
    "list_notices",
    "record_entry",
    "recorded_at",
    "recorded_counts",
    "recorded_places",
    "recorded_storms",
    "turnout_counts",
]

ENTRY_WINS_FOR = timedelta(hours=6)
_END_OF_TIME = datetime(2200, 1, 1, tzinfo=UTC)


def record_entry(datasets: Datasets, storm: str, plan: ShelterPlan, entry: Entry, at: datetime) -> dict[str, Recorded]:
    """Keep an entry, and return the facts of the regions that it speaks of."""
    after = entry.applied(plan, recorded_at(datasets, storm, plan, at), at)
    by_class = {plan.region(name).name for name in entry.open_classes}
    by_places = {plan.region(name).name for name in entry.open_places}
    by_places |= {plan.shelter(name)[0].name for name in entry.shelters}
    counted = {plan.region(name).name for name in entry.people}

    openings = []
    counts = []
    for name, facts in after.items():
        row = _opening_row(name, facts, at)
        if name in by_places:
            openings.append(row)
        elif name in by_class:
            openings.append(row | {"open_places": None, "shelters": None})
        if name in counted:
            counts.append({"region": name, "people": facts.people, "counted_at": at})
    if entry.shelters:
        openings += _carried_forward(datasets, storm, plan, entry.shelters, at)
    append_rows(datasets, OPENINGS, storm, openings, source="manager")
    append_rows(datasets, HEAD_COUNTS, storm, counts, source="manager")
    return after


def corrected_regions(datasets: Datasets, storm: str, plan: ShelterPlan, entry: Entry, at: datetime) -> list[str]:
    """The titles of those in which a back-dated entry would replace an opening of a later time."""
    openings = _typed(datasets, OPENINGS, storm)
    with_later = set(openings[openings["opened_at"] > at]["region"])
    regions = [plan.region(name) for name in (*entry.open_classes, *entry.open_places)]
    return list(dict.fromkeys(region.title for region in regions if region.name in with_later))


def _carried_forward(
    datasets: Datasets, storm: str, plan: ShelterPlan, shelters: Sequence[str], at: datetime
) -> list[dict[str, Any]]:
    """Buildings add to others. So a back-dated one joins the entries of later times, and does not correct them."""
    buildings = Entry(open_classes={}, open_places={}, people={}, shelters=shelters)
    times = _typed(datasets, OPENINGS, storm)["opened_at"]
    rows = []
    for later in sorted({time.to_pydatetime() for time in times[times > at]}):
        for name, facts in buildings.applied(plan, recorded_at(datasets, storm, plan, later), later).items():
            rows.append(_opening_row(name, facts, later))
    return rows


def _opening_row(region: str, facts: Recorded, at: datetime) -> dict[str, Any]:
    return {
        "region": region,
        "open_classes": facts.open_classes,
        "opened_at": at,
        "open_places": facts.open_places,
        "shelters": list(facts.shelters),
    }


def _typed(datasets: Datasets, contract: Contract, storm: str) -> pd.DataFrame:
    """Managers' own rows. The lists' totals beside them are read back from the lists, which say more."""
    rows = datasets.read(contract, storm)
    return rows[rows["source"] == "manager"]


def recorded_at(datasets: Datasets, storm: str, plan: ShelterPlan, at: datetime) -> dict[str, Recorded]:
    """By region of the plan, the facts at a time. A later entry corrects an earlier one."""
    openings = _typed(datasets, OPENINGS, storm)
    last_opening = {row.region: row for row in openings[openings["opened_at"] <= at].itertuples()}
    lists = ListHistory.load(datasets, storm, at)
    listed = lists.regions()
    counts = _counts(datasets, storm, lists, at, plan.state)

    found = {}
    for region in plan.regions:
        facts = _open_facts(region, last_opening.get(region.name), listed.get(region.name), at)
        facts = _with_people(facts, counts.get(region.name, []), at)
        if facts != Recorded():
            found[region.name] = facts
    return found


def _open_facts(region: Region, entry: Any, listed: ListedRegion | None, at: datetime) -> Recorded:
    typed = Recorded() if entry is None else _opened(region, entry)
    if listed is None:
        return typed
    if entry is not None and (listed.at <= entry.opened_at or at < entry.opened_at + ENTRY_WINS_FOR):
        facts = typed
    elif listed.has_capacities:
        facts = _from_list(region, listed, listed.places)
    else:
        facts = _from_list(region, listed, max(listed.places, typed.open_places))
    closed = tuple(name for name in listed.ever_open if name not in (*facts.shelters, *listed.buildings))
    return replace(facts, listed_at=listed.at, full_shelters=listed.full, closed_shelters=closed)


def _from_list(region: Region, listed: ListedRegion, places: int) -> Recorded:
    return Recorded(classes_filled(region, places), places, listed.buildings, shelters_open=listed.shelters)


def _opened(region: Region, row: Any) -> Recorded:
    """The plan may have been edited since. Classes and buildings that it no longer has are passed over."""
    if pd.isna(row.open_places):
        return Recorded().with_classes(region, min(int(row.open_classes), region.class_count))
    return Recorded(shelters=tuple(row.shelters)).with_places(region, int(row.open_places))


def _with_people(facts: Recorded, counts: list[Count], at: datetime) -> Recorded:
    before = counts[-1].before if counts else 0
    comparable = [(count.at, count.turnout + before) for count in counts]
    return replace(facts.with_counts(comparable, until=at), people_before=before)


def recorded_storms(datasets: Datasets) -> list[str]:
    """The ids of the storms for which anything has been recorded."""
    contracts = (OPENINGS, HEAD_COUNTS, SHELTER_STATUS)
    return sorted({storm for contract in contracts for storm in datasets.partitions(contract)})


def recorded_places(datasets: Datasets, storm: str, plan: ShelterPlan) -> dict[str, list[tuple[datetime, int]]]:
    """By region of the plan, the places open from each time on, in order of time."""
    found = {}
    by_region = dict(iter(datasets.read(OPENINGS, storm).groupby("region")))
    for region in (region for region in plan.regions if region.name in by_region):
        by_source: dict[str, list[Count]] = {"manager": [], "list": []}
        for row in by_region[region.name].itertuples():
            opened = Count(row.opened_at.to_pydatetime(), _opened(region, row).open_places)
            own = by_source[row.source]
            if row.source == "manager":  # an entry replaces those of later times, and a list only its twin
                own[:] = [earlier for earlier in own if earlier.at < opened.at]
            own.append(opened)
        listed = sorted({each.at: each for each in by_source["list"]}.values())
        found[region.name] = [(each.at, each.people) for each in _merged(by_source["manager"], listed, _END_OF_TIME)]
    return found


def recorded_counts(datasets: Datasets, storm: str) -> dict[str, list[tuple[datetime, int]]]:
    """By region, every head count in order of time."""
    counts = _counts(datasets, storm, ListHistory.load(datasets, storm, _END_OF_TIME), _END_OF_TIME, state=None)
    return {region: [(count.at, count.people) for count in own] for region, own in counts.items()}


def turnout_counts(datasets: Datasets, storm: str, plan: ShelterPlan) -> dict[str, list[tuple[datetime, int]]]:
    """The same for the plan's regions, less the people who were inside before the storm threatened."""
    counts = _counts(datasets, storm, ListHistory.load(datasets, storm, _END_OF_TIME), _END_OF_TIME, plan.state)
    names = [region.name for region in plan.regions if region.name in counts]
    return {name: [(count.at, count.turnout) for count in counts[name]] for name in names}


def _counts(
    datasets: Datasets, storm: str, lists: ListHistory, at: datetime, state: str | None
) -> dict[str, list[Count]]:
    """By region, up to a time. With no ``state``, nobody is taken to have been inside before the storm."""
    calm = calm_until(datasets, storm, state, at) if state and lists.has_people else None
    listed = lists.counts(calm)
    rows = _typed(datasets, HEAD_COUNTS, storm).drop_duplicates(["region", "counted_at"], keep="last")
    typed: dict[str, list[Count]] = {}
    for row in rows[rows["counted_at"] <= at].sort_values("counted_at").itertuples():
        count = _typed_count(row.counted_at.to_pydatetime(), int(row.people), listed.get(row.region, []))
        typed.setdefault(row.region, []).append(count)
    return {region: _merged(typed.get(region, []), listed.get(region, []), at) for region in typed | listed}


def _typed_count(at: datetime, people: int, listed: list[Count]) -> Count:
    """Only a list can tell who was inside before the storm."""
    earlier = [count.before for count in listed if count.at <= at]
    return Count(at, people, min(earlier[-1], people) if earlier else 0)


def _merged(typed: list[Count], listed: list[Count], at: datetime) -> list[Count]:
    """A list's counts are passed over while a manager's wins. When that ends, the list's latest holds."""
    if not (typed and listed):
        return typed or listed

    def is_overruled(count: Count) -> bool:
        return any(own.at <= count.at < own.at + ENTRY_WINS_FOR for own in typed)

    *earlier, latest = listed
    has_taken_over = latest.at > typed[-1].at and at >= typed[-1].at + ENTRY_WINS_FOR
    kept = [count for count in earlier if not is_overruled(count)]
    if has_taken_over or not is_overruled(latest):
        kept.append(latest)
    return sorted([*typed, *kept], key=lambda count: count.at)
