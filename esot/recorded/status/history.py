"""The status lists that had been believed by some time, and what they say of each region."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, fields
from datetime import datetime
from functools import cached_property
from typing import Any, NamedTuple, Self

import pandas as pd

from esot.data_contracts.recorded import SHELTER_STATUS
from esot.files.datasets import Datasets
from esot.recorded.status.shelters import Listed, people_in


class Count(NamedTuple):
    """Of the ``people`` in a region's shelters, ``before`` were inside before the storm threatened."""

    at: datetime
    people: int
    before: int = 0

    @property
    def turnout(self) -> int:
        return self.people - self.before


@dataclass(frozen=True)
class ListedRegion:
    """A region in the list of time ``at``. ``buildings``, ``full`` and ``ever_open`` are names in the plan.

    ``people`` is None if no open shelter has a count. ``uncounted`` shelters have none, and ``unsized`` no capacity.
    """

    at: datetime
    shelters: int
    places: int
    people: int | None
    uncounted: int
    unsized: int
    buildings: tuple[str, ...]
    full: tuple[str, ...]
    ever_open: tuple[str, ...]

    @classmethod
    def of(cls, shelters: Sequence[Listed], at: datetime, ever_open: Iterable[str] = ()) -> Self:
        """``shelters`` are those that are open."""
        return cls(
            at,
            shelters=len(shelters),
            places=sum(shelter.places for shelter in shelters),
            people=people_in(shelters) if shelters else 0,
            uncounted=sum(shelter.people is None for shelter in shelters),
            unsized=sum(shelter.capacity is None for shelter in shelters),
            buildings=_buildings(shelters),
            full=_buildings(shelter for shelter in shelters if shelter.status == "full"),
            ever_open=tuple(sorted(ever_open)),
        )

    @property
    def has_capacities(self) -> bool:
        """False where shelters are open, and the size of none is known."""
        return self.unsized < self.shelters or not self.shelters


def _buildings(shelters: Iterable[Listed]) -> tuple[str, ...]:
    return tuple(sorted({name for shelter in shelters for name in shelter.buildings}))


@dataclass(frozen=True, eq=False)
class ListHistory:
    """``times`` are those of the lists, in order, and ``rows`` their open shelters."""

    times: list[datetime]
    rows: pd.DataFrame

    @classmethod
    def load(cls, datasets: Datasets, storm: str, until: datetime) -> Self:
        rows = datasets.read(SHELTER_STATUS, storm)
        rows = rows[rows["listed_at"] <= until]
        is_corrected = rows["recorded_at"] < rows.groupby("listed_at")["recorded_at"].transform("max")
        times = sorted(time.to_pydatetime() for time in rows["listed_at"].unique())
        return cls(times, rows[~is_corrected & (rows["status"] != "closed")])

    @property
    def has_people(self) -> bool:
        return bool(self.rows["people"].sum())

    @cached_property
    def latest(self) -> list[Listed]:
        """The shelters that are open in the last list."""
        if not self.times:
            return []
        rows = self.rows[self.rows["listed_at"] == self.times[-1]]
        return [_listed(record) for record in rows.to_dict("records")]

    def regions(self) -> dict[str, ListedRegion]:
        """Each region that any list has had a shelter in, as the last list has it."""
        ever_open: dict[str, set[str]] = defaultdict(set)
        in_plan = self.rows.dropna(subset="region")
        for region, buildings in zip(in_plan["region"], in_plan["buildings"], strict=True):
            ever_open[region].update(buildings)
        open_now = by_region(self.latest)
        return {name: ListedRegion.of(open_now[name], self.times[-1], names) for name, names in ever_open.items()}

    def counts(self, calm_until: datetime | None) -> dict[str, list[Count]]:
        """By region, a count for each list that gave one. The storm did not threaten up to ``calm_until``."""
        rows = self.rows.dropna(subset="region")
        if rows.empty:
            return {}
        rows = rows.assign(before=self._inside_before(rows, calm_until), is_new=rows["counted_at"] == rows["listed_at"])
        totals = rows.groupby(["region", "listed_at"])[["people", "before", "is_new"]].sum()

        listed: dict[str, dict[datetime, Count | None]] = defaultdict(dict)
        for (region, time), people, before, new_counts in totals.itertuples():
            at = time.to_pydatetime()
            listed[region][at] = Count(at, int(people), int(before)) if new_counts else None
        counts = {region: self._with_closings(by_time) for region, by_time in listed.items()}
        return {region: own for region, own in counts.items() if own}

    def _with_closings(self, by_time: dict[datetime, Count | None]) -> list[Count]:
        """When a region's last shelter closes, nobody is inside."""
        counts: list[Count] = []
        for at in self.times:
            if count := by_time.get(at):
                counts.append(count)
            elif at not in by_time and counts and counts[-1].people:
                counts.append(Count(at, 0))
        return counts

    def _inside_before(self, rows: pd.DataFrame, calm_until: datetime | None) -> pd.Series:
        """For each row, its people at the last calm list, or as few as the shelter has held since."""
        calm_times = [time for time in self.times if calm_until and time <= calm_until]
        if not calm_times:
            return pd.Series(0, index=rows.index)
        people = rows["people"].fillna(0)
        since = rows[rows["listed_at"] >= calm_times[-1]].sort_values("listed_at")
        was_open = since["shelter_key"].isin(since[since["listed_at"] == calm_times[-1]]["shelter_key"])
        fewest = people[since.index].groupby(since["shelter_key"]).cummin().where(was_open, 0)
        return fewest.reindex(rows.index).fillna(people)


def by_region(shelters: Iterable[Listed]) -> defaultdict[str, list[Listed]]:
    """Those in counties that the plan lacks are left out."""
    found = defaultdict(list)
    for shelter in shelters:
        if shelter.region is not None:
            found[shelter.region].append(shelter)
    return found


def _listed(record: dict[str, Any]) -> Listed:
    values: dict[str, Any] = {"buildings": tuple(record["buildings"])}
    for name in (field.name for field in fields(Listed) if field.name != "buildings"):
        value = record[name]
        if pd.isna(value):
            values[name] = None
        elif isinstance(value, pd.Timestamp):
            values[name] = value.to_pydatetime()
        else:
            values[name] = int(value) if name in ("capacity", "people") else value
    return Listed(**values)
