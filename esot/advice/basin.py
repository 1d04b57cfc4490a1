"""Which storms need advice, when the user names none."""

from datetime import datetime, timedelta

from esot.advice.briefing import STALE_AFTER
from esot.advice.results import Briefing
from esot.nhc.products import Products
from esot.nhc.storms import UNASSIGNED, Storm, storm_by_id, storms_in

_LAPSED_AFTER = timedelta(hours=24)


def storms_at(products: Products, state: str, at: datetime) -> list[Storm]:
    """The storms heard of in the day up to ``at``. Files cannot tell a storm's end from a gap in its
    forecasts, so one that fell silent within that day is kept, and gets "no advice"."""

    def is_recent(moment: datetime | None) -> bool:
        return moment is not None and at - _LAPSED_AFTER <= moment <= at

    names = {each.storm: each.name for each in products.remarks.active or () if is_recent(each.updated_at)}
    names |= {bad.storm: "" for bad in products.remarks.unreadable if bad.storm and is_recent(bad.published_at)}
    names |= {each.storm: each.name for each in products.advisories if is_recent(each.published_at)}
    storms = [storm_by_id(*entry) for entry in sorted(names.items())]
    gis = tuple(cycle for cycle in products.gis if at - STALE_AFTER <= cycle.published_at <= at)
    near = [storm for storm in storms_in(Products(gis=gis), state) if storm.id not in names]
    return storms + near or [Storm(UNASSIGNED)] * bool(gis)


def without_storms(state: str, at: datetime, failure: str | None, is_bad_input: bool = False) -> Briefing:
    """A quiet basin, or with a ``failure`` one whose state is unknown."""
    if failure:
        return Briefing(None, "Atlantic basin", state, at, "no_advice", failure, is_bad_input)
    return Briefing(None, "Atlantic basin", state, at, "no_threat", "NHC lists no active Atlantic storm.")
