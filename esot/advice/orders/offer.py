"""What can be ordered: steps of places, or where the plan lists buildings, their running totals."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from esot.advice.models.levels import level_covering, place_steps, with_open
from esot.advice.orders.stock import Stock
from esot.arrays import Array
from esot.plan.choice import Chooser, up_to
from esot.plan.model import DIRECT_HIT_SHARE, Shelter, places_in
from esot.settings import AdviceSettings

_NEAR_ENOUGH = 1.1  # places within this ratio of a step stand for it


@dataclass(frozen=True)
class Opening:
    """The ``places`` that are open after an order, and the ``buildings`` that it opens."""

    places: int
    buildings: tuple[Shelter, ...] = ()


def offer_of(stock: Stock, expected: Array, settings: AdviceSettings) -> "Offer":
    """``expected[county]`` says where the people are."""
    kind = BuildingOffer if stock.region.shelters else Offer
    return kind(stock, expected, is_by_class=settings.whole_classes or settings.model == "onset")


@dataclass(frozen=True, eq=False)
class Offer:
    """For a plan that gives only numbers of places."""

    stock: Stock
    expected: Array
    is_by_class: bool

    @cached_property
    def steps(self) -> Array:
        """[level], from 0: the places that the costs choose among. What is open is one of them."""
        return self._round_steps

    @cached_property
    def _round_steps(self) -> Array:
        class_ends = np.unique(self.stock.class_ends)
        if self.is_by_class:
            return with_open(class_ends, self.stock.open_places, near_enough=1)
        residents = self.stock.region.people.sum() / DIRECT_HIT_SHARE
        return with_open(place_steps(class_ends, residents), self.stock.open_places, _NEAR_ENOUGH)

    @property
    def recorded_open(self) -> tuple[Shelter, ...]:
        return ()

    @property
    def assumed_open(self) -> tuple[Shelter, ...]:
        return ()

    @property
    def last_order(self) -> Opening:
        """What is open, and those of the last order's buildings that are still to be opened."""
        return Opening(self.stock.open_places)

    def at_step(self, places: float) -> Opening:
        """The opening for one of the ``steps``."""
        return self.reaching(places, Opening(self.stock.open_places))

    def reaching(self, places: float, least: Opening) -> Opening:
        """``least``, raised if need be to hold that many places, or to all that there are."""
        if places <= least.places:
            return least
        return Opening(max(self._rounded_up(places), least.places))

    def _rounded_up(self, places: float) -> int:
        return int(self._round_steps[level_covering(self._round_steps, places)])

    def in_counties(self, places: Mapping[str, float], least: Opening) -> Opening:
        """``least``, raised if need be to give each county, by FIPS code, that many places."""
        return self.reaching(sum(places.values()), least)


@dataclass(frozen=True, eq=False)
class BuildingOffer(Offer):
    """The places ordered are the buildings named. Those that earlier briefings named keep their turn."""

    @cached_property
    def steps(self) -> Array:
        return np.union1d([0.0], list(self._by_places))

    @cached_property
    def _by_places(self) -> dict[int, Opening]:
        """For each round step in turn, the buildings of the step before and enough more to reach it."""
        openings = [Opening(self.stock.open_places)]
        for places in self._round_steps[:-1]:
            openings.append(self.reaching(places, openings[-1]))
        every_place = self.stock.open_places + places_in(self.stock.region.shelters)
        openings.append(self.reaching(every_place, openings[-1]))
        return {opening.places: opening for opening in openings}

    @cached_property
    def recorded_open(self) -> tuple[Shelter, ...]:
        recorded = self.stock.recorded
        return self._named([*recorded.shelters, *recorded.full_shelters])

    @cached_property
    def assumed_open(self) -> tuple[Shelter, ...]:
        """Places recorded with no names are taken to be the buildings that were advised, or would have been.

        A status list names every shelter, so its other places are in buildings that the plan lacks.
        """
        if self.stock.recorded.shelters_open is not None:
            return ()
        assumed = self._added(self.stock.open_places, self.recorded_open)
        surplus = places_in((*self.recorded_open, *assumed)) - self.stock.open_places
        is_last_mostly_closed = bool(assumed) and surplus > assumed[-1].places / 2
        return assumed[:-1] if is_last_mostly_closed else assumed

    @property
    def last_order(self) -> Opening:
        nothing = Opening(self.stock.open_places)
        held = set(self._held(nothing))
        return _with(nothing, [each for each in self._named(self.stock.recorded.last_ordered) if each not in held])

    def at_step(self, places: float) -> Opening:
        return self._by_places.get(int(places)) or super().at_step(places)

    def reaching(self, places: float, least: Opening) -> Opening:
        if places <= least.places:
            return least
        held = self._held(least)
        wanted = max(places, self._rounded_up(places)) if self.is_by_class else places
        return _with(least, self._added(places_in(held) + wanted - least.places, held))

    def in_counties(self, places: Mapping[str, float], least: Opening) -> Opening:
        """A county with too few buildings is made up for by the region's others."""
        opening = least
        if len(self.stock.region.fips) > 1 and not self.is_by_class:
            for fips, wanted in places.items():
                held = [shelter for shelter in self._held(opening) if shelter.fips == fips]
                opening = _with(opening, self._of_county(fips)._added(wanted, held))
        return super().in_counties(places, opening)

    def _of_county(self, fips: str) -> "BuildingOffer":
        region = self.stock.region
        own = tuple(shelter for shelter in region.shelters if shelter.fips == fips)
        return replace(self, stock=replace(self.stock, planned=replace(region, shelters=own)))

    def _held(self, opening: Opening) -> tuple[Shelter, ...]:
        return *self.recorded_open, *self.assumed_open, *opening.buildings

    def _added(self, places: float, kept: Sequence[Shelter]) -> tuple[Shelter, ...]:
        """What those ``kept`` need to hold the places: first buildings that were named earlier, and then new ones."""
        taken = {shelter.name for shelter in kept}
        earlier = (shelter for shelter in self._earlier if shelter.name not in taken)
        chosen = self._chooser.reaching(places, [*kept, *up_to(earlier, places - places_in(kept))])
        return chosen[len(kept) :]

    @cached_property
    def _earlier(self) -> tuple[Shelter, ...]:
        return self._named(self.stock.recorded.advised_shelters)

    def _named(self, names: Sequence[str]) -> tuple[Shelter, ...]:
        by_name = {shelter.name: shelter for shelter in self.stock.region.shelters}
        return tuple(by_name[name] for name in dict.fromkeys(names) if name in by_name)

    @cached_property
    def _chooser(self) -> Chooser:
        return Chooser(self.stock.region, self.expected)


def _with(opening: Opening, more: Sequence[Shelter]) -> Opening:
    return Opening(opening.places + places_in(more), (*opening.buildings, *more))
