"""What has really been opened, and who has really come. Entries and status lists say so; advice never does."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from numbers import Real
from typing import Self

import numpy as np

from esot import limits
from esot.errors import InputError
from esot.plan.model import Region, ShelterPlan


@dataclass(frozen=True)
class Recorded:
    """One region's facts. ``shelters`` are the open buildings that are known by name.

    ``advised_shelters`` are those that earlier briefings named, which keep their turn. Of them, the last briefing
    under the same settings said to open the ``last_ordered``.
    ``earlier_counts`` came before the latest, in order of time. Each is as if ``people_before`` were
    inside then too, so that taking those off any count leaves the storm's own turnout.
    """

    open_classes: int = 0
    open_places: int = 0
    shelters: tuple[str, ...] = ()
    people: int | None = None
    counted_at: datetime | None = None
    advised_shelters: tuple[str, ...] = ()
    earlier_counts: tuple[tuple[datetime, int], ...] = ()
    last_ordered: tuple[str, ...] = ()

    # From an agency's status list.
    listed_at: datetime | None = None  # when the last good one was made
    shelters_open: int | None = None  # with those that the plan lacks
    full_shelters: tuple[str, ...] = ()
    closed_shelters: tuple[str, ...] = ()  # they were open in this storm, and are not to be offered again
    people_before: int = 0  # of ``people``, those who were inside before the storm threatened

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
        return replace(self, open_classes=last_class, open_places=places, shelters=names, shelters_open=None)

    def with_places(self, region: Region, places: int) -> Self:
        """Named buildings stay open, unless so few places cannot hold them."""
        names = self.shelters if _places_in(region, self.shelters) <= places else ()
        open_classes = classes_filled(region, places)
        return replace(self, open_classes=open_classes, open_places=places, shelters=names, shelters_open=None)

    def with_shelters(self, region: Region, names: Iterable[str]) -> Self:
        """Places that were recorded with no names may be these very buildings, so the two are not added up.

        A status list names all of its shelters, so a building that it lacks does add to it.
        """
        named = tuple(dict.fromkeys([*self.shelters, *names]))
        added = 0 if self.shelters_open is None else _places_in(region, named[len(self.shelters) :])
        places = max(self.open_places + added, _places_in(region, named))
        return replace(self, shelters=named).with_places(region, places)


def classes_filled(region: Region, places: int) -> int:
    """The last class that so many places would open whole."""
    full_levels = int(np.searchsorted(region.open_places.sum(axis=0), places, side="right")) - 1
    return region.class_at(full_levels)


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
