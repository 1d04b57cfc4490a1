"""Keeps entries in the datasets ``openings`` and ``head_counts``, and reads back the facts at any time."""

from collections.abc import Sequence
from datetime import UTC, datetime
from typing import Any

import pandas as pd

from esot.data_contracts.contract import Contract
from esot.data_contracts.recorded import HEAD_COUNTS, OPENINGS
from esot.files.datasets import Datasets
from esot.plan.model import Region, ShelterPlan
from esot.recorded.facts import Entry, Recorded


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
    _append(datasets, OPENINGS, storm, openings)
    _append(datasets, HEAD_COUNTS, storm, counts)
    return after


def corrected_regions(datasets: Datasets, storm: str, plan: ShelterPlan, entry: Entry, at: datetime) -> list[str]:
    """The titles of those in which a back-dated entry would replace an opening of a later time."""
    openings = datasets.read(OPENINGS, storm)
    with_later = set(openings[openings["opened_at"] > at]["region"])
    regions = [plan.region(name) for name in (*entry.open_classes, *entry.open_places)]
    return list(dict.fromkeys(region.title for region in regions if region.name in with_later))


def _carried_forward(
    datasets: Datasets, storm: str, plan: ShelterPlan, shelters: Sequence[str], at: datetime
) -> list[dict[str, Any]]:
    """Buildings add to others. So a back-dated one joins the entries of later times, and does not correct them."""
    buildings = Entry(open_classes={}, open_places={}, people={}, shelters=shelters)
    times = datasets.read(OPENINGS, storm)["opened_at"]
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


def _append(datasets: Datasets, contract: Contract, storm: str, rows: list[dict[str, Any]]) -> None:
    if not rows:
        return
    new = contract.to_table(pd.DataFrame(rows).assign(recorded_at=datetime.now(UTC))).to_pandas()
    datasets.update(contract, storm, lambda old: pd.concat([old, new], ignore_index=True) if len(old) else new)


def recorded_at(datasets: Datasets, storm: str, plan: ShelterPlan, at: datetime) -> dict[str, Recorded]:
    """By region of the plan, the facts at a time. A later entry corrects an earlier one."""
    openings = datasets.read(OPENINGS, storm)
    counts = recorded_counts(datasets, storm)
    last_opening = {row.region: row for row in openings[openings["opened_at"] <= at].itertuples()}

    found = {}
    for region in plan.regions:
        facts = _opened(region, last_opening[region.name]) if region.name in last_opening else Recorded()
        facts = facts.with_counts(counts.get(region.name, ()), until=at)
        if facts != Recorded():
            found[region.name] = facts
    return found


def _opened(region: Region, row: Any) -> Recorded:
    """The plan may have been edited since. Classes and buildings that it no longer has are passed over."""
    if pd.isna(row.open_places):
        return Recorded().with_classes(region, min(int(row.open_classes), region.class_count))
    return Recorded(shelters=tuple(row.shelters)).with_places(region, int(row.open_places))


def recorded_counts(datasets: Datasets, storm: str) -> dict[str, list[tuple[datetime, int]]]:
    """By region, every head count in order of time."""
    counts = datasets.read(HEAD_COUNTS, storm).drop_duplicates(["region", "counted_at"], keep="last")
    by_region: dict[str, list[tuple[datetime, int]]] = {}
    for row in counts.sort_values("counted_at").itertuples():
        by_region.setdefault(row.region, []).append((row.counted_at.to_pydatetime(), int(row.people)))
    return by_region
