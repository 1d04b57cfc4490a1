"""The storms that some products speak of."""

from datetime import datetime, timedelta

from esot.errors import InputError
from esot.nhc.products import STALE_AFTER, Products
from esot.nhc.storms import UNASSIGNED, Storm, catalogue, storm_by_id

_LAPSED_AFTER = timedelta(hours=24)
_MOST_NAMED = 5


def storms_in(products: Products, state: str) -> list[Storm]:
    """The storms that have advisories among the products, or that passed near the state in a GIS cycle."""
    names = {bad.storm: "" for bad in products.remarks.damaged_wind if bad.storm}
    names |= {active.storm: active.name for active in products.remarks.active or ()}
    names |= {advisory.storm: advisory.name for advisory in products.public}
    for advisory in products.advisories:
        names[advisory.storm] = advisory.name or names.get(advisory.storm, "")
    for storm in catalogue().values():
        if state in storm.near_states and any(storm.lasted_through(gis.cycle) for gis in products.gis):
            names.setdefault(storm.id, "")
    storms = [storm_by_id(storm, name) for storm, name in names.items()]
    return sorted(storms, key=lambda storm: (storm.year, storm.id))


def storms_with_packages(
    products: Products, since: datetime | None = None, until: datetime | None = None
) -> list[Storm]:
    """The storms of the five-day packages, which tell whose GIS cycles may be where no text product does."""
    names = {}
    for track in products.tracks:
        is_in_span = (since or track.published_at) <= track.published_at <= (until or track.published_at)
        if track.cone is not None and is_in_span:
            names[track.storm] = track.name
    return [storm_by_id(storm, name) for storm, name in sorted(names.items())]


def only_storm(products: Products, state: str) -> Storm:
    """The one storm among the products; an error if there are several."""
    at_hand = storms_in(products, state) or storms_with_packages(products)
    if len(at_hand) > 1:
        some = ", ".join(storm.title for storm in at_hand[:_MOST_NAMED])
        rest = " and more" if len(at_hand) > _MOST_NAMED else ""
        raise InputError(f"The files cover {len(at_hand)} storms: {some}{rest}. Name one.")
    return at_hand[0] if at_hand else Storm(UNASSIGNED)


def storms_at(products: Products, state: str, at: datetime) -> list[Storm]:
    """The storms heard of in the day up to ``at``.

    Files cannot tell a storm's end from a gap in its forecasts. So one that fell silent within that day is
    kept, and gets "no advice", unless NHC's list shows that it was handed over.
    """

    def is_recent(moment: datetime | None) -> bool:
        return moment is not None and at - _LAPSED_AFTER <= moment <= at

    names = {bad.storm: "" for bad in products.remarks.damaged_wind if bad.storm and is_recent(bad.published_at)}
    names |= {each.storm: each.name for each in products.remarks.active or () if is_recent(each.updated_at or at)}
    names |= {each.storm: each.name for each in products.public if is_recent(each.published_at)}
    names |= {each.storm: each.name for each in products.advisories if is_recent(each.published_at)}
    storms = [storm_by_id(storm, name) for storm, name in sorted(names.items())]

    fresh_gis = tuple(cycle for cycle in products.gis if at - STALE_AFTER <= cycle.published_at <= at)
    storms += [storm for storm in storms_in(Products(gis=fresh_gis), state) if storm.id not in names]
    if fresh_gis and not storms:
        return storms_with_packages(products, at - STALE_AFTER, at) or [Storm(UNASSIGNED)]
    return storms
