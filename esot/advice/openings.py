"""What has really been opened, and who has really come. Only a manager's entry says so; advice never does."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from numbers import Real
from typing import Any, Self

import numpy as np
import pandas as pd

from esot import limits
from esot.data_contracts.advice import HEAD_COUNTS, OPENINGS, SHELTER_ORDERS
from esot.data_contracts.contract import Contract
from esot.errors import InputError
from esot.files.datasets import Datasets
from esot.plan.model import Region, ShelterPlan


@dataclass(frozen=True)
class Recorded:
    """One region's facts. ``shelters`` are the open buildings that are known by name.

    ``advised_shelters`` are those that the last order named, which the next one adds to.
    """

    open_classes: int = 0
    open_places: int = 0
    shelters: tuple[str, ...] = ()
    people: int | None = None
    counted_at: datetime | None = None
    advised_shelters: tuple[str, ...] = ()

    def with_classes(self, region: Region, last_class: int) -> Self:
        places = int(region.open_places[:, region.level_of(last_class)].sum())
        names = tuple(shelter.name for shelter in region.shelters if shelter.shelter_class <= last_class)
        return replace(self, open_classes=last_class, open_places=places, shelters=names)

    def with_places(self, region: Region, places: int) -> Self:
        """Named buildings stay open, unless so few places cannot hold them."""
        full_levels = int(np.searchsorted(region.open_places.sum(axis=0), places, side="right")) - 1
        names = self.shelters if _places_in(region, self.shelters) <= places else ()
        return replace(self, open_classes=region.class_at(full_levels), open_places=places, shelters=names)

    def with_shelters(self, region: Region, names: Iterable[str]) -> Self:
        """Places that were recorded with no names may be these very buildings, so the two are not added up."""
        named = tuple(dict.fromkeys([*self.shelters, *names]))
        places = max(self.open_places, _places_in(region, named))
        return replace(self, shelters=named).with_places(region, places)


def _places_in(region: Region, names: Iterable[str]) -> int:
    wanted = set(names)
    return sum(shelter.places for shelter in region.shelters if shelter.name in wanted)


@dataclass(frozen=True)
class Entry:
    """What a manager says, by region. ``shelters`` are buildings that have opened, in any region."""

    open_classes: Mapping[str, int]
    open_places: Mapping[str, int]
    people: Mapping[str, int]
    shelters: Sequence[str] = ()

    def applied(self, plan: ShelterPlan, before: Mapping[str, Recorded], at: datetime) -> dict[str, Recorded]:
        """The facts of each region that it speaks of, afterwards. It is refused whole if any part is wrong."""
        after: dict[str, Recorded] = {}

        def facts(region: Region) -> Recorded:
            return after.get(region.name) or before.get(region.name, Recorded())

        for name, last_class in self.open_classes.items():
            region = plan.region(name)
            after[region.name] = facts(region).with_classes(region, last_class)
        for name, places in self.open_places.items():
            region = plan.region(name)
            after[region.name] = facts(region).with_places(region, whole_count(places, "places"))
        for name in self.shelters:
            region, shelter = plan.shelter(name)
            after[region.name] = facts(region).with_shelters(region, [shelter.name])
        for name, people in self.people.items():
            region = plan.region(name)
            after[region.name] = replace(facts(region), people=whole_count(people, "people"), counted_at=at)
        return after


def whole_count(value: object, what: str) -> int:
    if isinstance(value, bool) or not isinstance(value, Real) or not np.isfinite(float(value)):
        raise InputError(f"{value!r} is not a number of {what}.")
    number = float(value)
    if number < 0:
        raise InputError(f"{number:g} {what}: a count cannot be negative.")
    if number % 1:
        raise InputError(f"{number:g} is not a whole number of {what}.")
    if number > limits.PEOPLE:
        raise InputError(f"{number:,.0f} {what} is over the limit of {limits.PEOPLE:,}.")
    return int(number)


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
        row = {"region": name, "open_classes": facts.open_classes, "opened_at": at}
        if name in by_places:
            openings.append(row | {"open_places": facts.open_places, "shelters": list(facts.shelters)})
        elif name in by_class:
            openings.append(row | {"open_places": None, "shelters": None})
        if name in counted:
            counts.append({"region": name, "people": facts.people, "counted_at": at})
    _append(datasets, OPENINGS, storm, openings)
    _append(datasets, HEAD_COUNTS, storm, counts)
    return after


def _append(datasets: Datasets, contract: Contract, storm: str, rows: list[dict[str, Any]]) -> None:
    if not rows:
        return
    new = contract.to_table(pd.DataFrame(rows).assign(recorded_at=datetime.now(UTC))).to_pandas()
    datasets.update(contract, storm, lambda old: pd.concat([old, new], ignore_index=True) if len(old) else new)


def recorded_at(datasets: Datasets, storm: str, plan: ShelterPlan, at: datetime) -> dict[str, Recorded]:
    """By region of the plan, the facts at a time. A later entry corrects an earlier one."""
    openings = datasets.read(OPENINGS, storm)
    counts = datasets.read(HEAD_COUNTS, storm).sort_values("counted_at", kind="stable")
    last_opening = {row.region: row for row in openings[openings["opened_at"] <= at].itertuples()}
    last_count = {row.region: row for row in counts[counts["counted_at"] <= at].itertuples()}

    found = {}
    for region in plan.regions:
        facts = _opened(region, last_opening[region.name]) if region.name in last_opening else Recorded()
        if region.name in last_count:
            count = last_count[region.name]
            facts = replace(facts, people=int(count.people), counted_at=count.counted_at.to_pydatetime())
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


def with_earlier_orders(
    facts: Mapping[str, Recorded], datasets: Datasets, storm: str, before: datetime
) -> dict[str, Recorded]:
    """The same, with the buildings that each region's last briefing before that time named."""
    orders = datasets.read(SHELTER_ORDERS, storm)
    orders = orders[(orders["mode"] == "advise") & (orders["published_at"] < before)]
    found = dict(facts)
    for region, rows in orders.groupby("region"):
        latest = rows[rows["published_at"] == rows["published_at"].max()].sort_values("rank")
        names = tuple(dict.fromkeys(latest["shelter"]))
        found[region] = replace(found.get(region, Recorded()), advised_shelters=names)
    return found
