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
    ``earlier_counts`` came before the latest, in order of time.
    """

    open_classes: int = 0
    open_places: int = 0
    shelters: tuple[str, ...] = ()
    people: int | None = None
    counted_at: datetime | None = None
    advised_shelters: tuple[str, ...] = ()
    earlier_counts: tuple[tuple[datetime, int], ...] = ()

    @property
    def counts(self) -> list[tuple[datetime, int]]:
        if self.people is None or self.counted_at is None:
            return []
        return [*self.earlier_counts, (self.counted_at, self.people)]

    def with_counts(self, counts: Iterable[tuple[datetime, int]], until: datetime) -> Self:
        """Those up to a time, in place of its own. They are in order of time."""
        known = [(at, people) for at, people in counts if at <= until]
        counted_at, people = known[-1] if known else (None, None)
        return replace(self, people=people, counted_at=counted_at, earlier_counts=tuple(known[:-1]))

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
        self._check_types()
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

    def _check_types(self) -> None:
        for name in ("open_classes", "open_places", "people"):
            if not isinstance(getattr(self, name), Mapping):
                raise InputError(f"Give {name} by region, such as {{'central': 1}}.")
        if isinstance(self.shelters, str):
            raise InputError("Give open_shelters as a list of names.")
        for last_class in self.open_classes.values():
            if not isinstance(last_class, Real) or float(last_class) % 1:
                raise InputError(f"{last_class!r} is not the number of a class.")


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


def with_earlier_orders(
    facts: Mapping[str, Recorded], datasets: Datasets, storm: str, before: datetime
) -> dict[str, Recorded]:
    """The same, with the buildings that each region's last briefing before that time named."""
    orders = datasets.read(SHELTER_ORDERS, storm)
    orders = orders[(orders["mode"] == "advise") & (orders["published_at"] < before)]
    found = dict(facts)
    for region, rows in orders.groupby("region"):
        recorded = found.get(region, Recorded())
        briefings = [each for _, each in rows.groupby("published_at") if _fits(each, recorded.open_places)]
        if briefings:
            names = tuple(dict.fromkeys(briefings[-1].sort_values("rank")["shelter"]))
            found[region] = replace(recorded, advised_shelters=names)
    return found


def _fits(orders: pd.DataFrame, open_places: int) -> bool:
    """False of a briefing that supposed more open than is: a "what if", or one on an entry since corrected."""
    supposed = orders[orders["action"] == "already_open"].drop_duplicates("shelter")["places"]
    return supposed.empty or supposed.sum() - supposed.max() < open_places
