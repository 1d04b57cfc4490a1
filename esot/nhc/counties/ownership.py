"""Whose a GIS cycle is. It covers all storms and names none, so each storm's own table has to tell."""

from bisect import bisect_left, bisect_right
from dataclasses import dataclass
from datetime import datetime, timedelta
from operator import attrgetter

from esot.clock import HOUR
from esot.geography.states import state_name
from esot.nhc.counties.interpolate import PlaceInterpolator
from esot.nhc.products import Advisory, Products
from esot.nhc.storms import UNASSIGNED, Storm, catalogue, storm_by_id

# Chances are of 34 kt within 120 hours, in the state's likeliest county.
_THREAT = 0.01
_FAINT = 0.10
_WORTH_TELLING = 0.05
# One storm's GIS can exceed its table, which has few places and omits chances under 3%, but not by more than this.
_MOST_TIMES = 3
_MOST_ABOVE = 0.10
_MOST_ABOVE_AN_EARLIER_TABLE = 0.30

_PUBLISHED_AT = attrgetter("published_at")
_RECENT = 12 * HOUR
_SAME_CYCLE = 3 * HOUR
_SILENT_FOR_GOOD = timedelta(days=2)

_NO_TABLES = (
    "The chances may be combined with another storm's: "
    "NHC's GIS product covers every storm, and the text products that tell them apart are not at hand."
)


@dataclass(frozen=True)
class Claim:
    """``is_other_threat``: the cycle threatens the state while this storm lasts, but is not this storm's."""

    is_own: bool
    notices: tuple[str, ...] = ()
    is_other_threat: bool = False


@dataclass(frozen=True)
class GisOwner:
    """Judges GIS cycles for one storm, each by the advisories published before it."""

    storm: Storm
    state: str
    products: Products
    interpolate: PlaceInterpolator

    def claim(self, at: datetime, chance: float = 0) -> Claim:
        """For a cycle published at that time, which gives that chance in the state."""
        if self.storm.id == UNASSIGNED:
            return Claim(is_own=True)
        recent = {each.storm: each for each in self._published(at - _RECENT, at)}
        table = recent.pop(self.storm.id, None)
        if table is None and not self._is_alive(at):
            return Claim(is_own=False)

        rivals = [each for each in recent.values() if self._chance(each) >= _THREAT]
        refused = Claim(is_own=False, is_other_threat=chance >= _WORTH_TELLING)
        is_unexplained = table is not None and chance > self._most_explained(table, at)
        if table is None:
            is_threat = self.state in self.storm.near_states
        elif is_unexplained and self._chance(table) < _FAINT:
            return refused
        else:
            is_threat = self._chance(table) >= _THREAT

        if not is_threat and (rivals or self._has_silent_rival(at, set(recent))):
            return refused
        if table is None and not rivals and self._has_untabled_rival(at, set(recent)):
            return Claim(is_own=True, notices=(_NO_TABLES,))
        return Claim(is_own=True, notices=self._notices(rivals, is_unexplained))

    def _published(self, start: datetime, end: datetime) -> tuple[Advisory, ...]:
        advisories = self.products.advisories
        first = bisect_left(advisories, start, key=_PUBLISHED_AT)
        return advisories[first : bisect_right(advisories, end, key=_PUBLISHED_AT)]

    def _chance(self, table: Advisory) -> float:
        probability, _ = self.interpolate(table)
        return float(probability.max())

    def _most_explained(self, table: Advisory, at: datetime) -> float:
        is_same_cycle = at - table.published_at <= _SAME_CYCLE
        margin = _MOST_ABOVE if is_same_cycle else _MOST_ABOVE_AN_EARLIER_TABLE
        return _MOST_TIMES * self._chance(table) + margin

    def _is_alive(self, at: datetime) -> bool:
        if self.storm.first_day:
            return self.storm.lasted_through(at)
        times = [each.published_at for each in self.products.advisories if each.storm == self.storm.id]
        if not times:  # only the user's word ties the storm to these files
            return at.year == self.storm.year
        return any(at - _SILENT_FOR_GOOD <= time <= at for time in times)

    def _has_silent_rival(self, at: datetime, with_tables: set[str]) -> bool:
        """Whether a past storm whose tables are not at hand was near the state."""
        near = {each.id for each in catalogue().values() if self.state in each.near_states and each.lasted_through(at)}
        return bool(near - with_tables - {self.storm.id})

    def _has_untabled_rival(self, at: datetime, with_tables: set[str]) -> bool:
        """Whether another storm has a recent five-day package, and no table to tell where it threatens."""
        packages = [track for track in self.products.tracks if track.cone is not None]
        active = {track.storm for track in packages if at - _RECENT <= track.published_at <= at}
        return bool(active - with_tables - {self.storm.id})

    def _notices(self, rivals: list[Advisory], is_unexplained: bool) -> tuple[str, ...]:
        if rivals:
            titles = " and ".join(storm_by_id(each.storm, each.name).title for each in rivals)
            return (
                f"The chances are combined with those of {titles}: "
                f"NHC's GIS product covers every storm, and more than one threatens {state_name(self.state)}.",
            )
        if is_unexplained:
            return (
                "The chances may be combined with another storm's: "
                "NHC's GIS product covers every storm, and is far above this storm's own table.",
            )
        return ()
