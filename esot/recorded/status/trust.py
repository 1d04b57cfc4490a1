"""Whether a status list is believed. A wrong one must close no shelter and zero no count."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import cached_property

from esot.clock import utc_text
from esot.english import count, counted
from esot.recorded.status.placing import Placed
from esot.recorded.status.reads import Read, Verdict, last_believed
from esot.recorded.status.shelters import Listed, list_digest, people_in

STALE_AFTER = timedelta(hours=48)
_SHARED_TO_AGREE = 0.8  # of the shelters in either of two reads
_FEWEST_TO_MISS = 20  # people; fewer can well all go home between two lists
_SHARE_LEFT = 0.1  # of the people, under which a fall looks like a column that was cleared


@dataclass(frozen=True, eq=False)
class Hearing:
    """A list that was read ``at`` a time, against the shelters that were open ``before`` and the ``reads`` so far.

    ``unchanged_since`` is the earliest that its source is known to have been as it is. Only the watch can know that.
    """

    placed: Placed
    before: Sequence[Listed]
    reads: Sequence[Read]
    at: datetime
    is_watched: bool = False
    unchanged_since: datetime | None = None

    def outcome(self) -> Read:
        believed = last_believed(self.reads)
        if self.placed.is_empty:
            return self._read("empty", "The status list has no shelter that can be placed in this state.")
        if believed and believed.digest == self._digest:
            return self._read("unchanged")
        if staleness := self._staleness():
            return self._read("stale", f"The status list is stale: {staleness}.")
        doubt = self._doubt()
        if doubt and not self._is_confirmed():
            return self._read("doubted", f"The status list is not believed until a later read agrees: {doubt}.")
        return self._read("believed")

    def _read(self, verdict: Verdict, reason: str = "") -> Read:
        keys = tuple(self._open) if verdict == "doubted" else ()
        unplaced = len(self.placed.unplaced), self.placed.unplaced_people
        return Read(self.at, verdict, reason, self._digest, *unplaced, keys)

    @cached_property
    def _digest(self) -> str:
        return list_digest(self.placed.shelters)

    @cached_property
    def _open(self) -> dict[str, Listed]:
        return {shelter.shelter_key: shelter for shelter in self.placed.shelters}

    @cached_property
    def _lost(self) -> list[Listed]:
        return [shelter for shelter in self.before if shelter.shelter_key not in self._open]

    @cached_property
    def _kept(self) -> list[tuple[Listed, Listed]]:
        """Each shelter that is still open, as it was and as it is."""
        return [(old, self._open[old.shelter_key]) for old in self.before if old.shelter_key in self._open]

    def _staleness(self) -> str:
        for time in (self.placed.updated_at, self.unchanged_since):
            if time and self.at - time > STALE_AFTER:
                return f"nothing in it has changed since {utc_text(time)}"
        dated = [(old.updated_at, new.updated_at) for old, new in self._kept if old.updated_at and new.updated_at]
        if any(new < old for old, new in dated) and not any(new > old for old, new in dated):
            return "by its own times, it is older than the last good list"
        if self.is_watched and self._is_old_copy():
            return "it is a copy of an earlier list"
        return ""

    def _is_old_copy(self) -> bool:
        """Without counts, a list may well come back to what it was."""
        is_known = any(read.digest == self._digest for read in self.reads if read.verdict == "believed")
        is_any_emptied = any(old.people and new.people == 0 for old, new in self._kept)
        return is_known and bool(people_in(self.before)) and (bool(self._lost) or is_any_emptied)

    def _doubt(self) -> str:
        lost = len(self._lost)
        if 2 * lost > len(self.before):
            return f"it would close {count(lost)} of {counted(len(self.before), 'open shelter')} at once"
        were_inside = people_in(self.before) or 0
        are_inside = people_in(self._open.values()) or 0
        if were_inside >= _FEWEST_TO_MISS and are_inside < _SHARE_LEFT * were_inside:
            return f"the people inside would fall from {count(were_inside)} to {count(are_inside)}"
        if lost > 1 and list(self._open) == [shelter.shelter_key for shelter in self.before[:-lost]]:
            return f"it lacks just its last {count(lost)} shelters, so it may be cut off"
        return "it is a copy of an earlier list" if self._is_old_copy() else ""

    def _is_confirmed(self) -> bool:
        """Whether the last read that had shelters in it was doubted too, and had much the same ones."""
        telling = [read for read in self.reads if read.is_good or read.verdict == "doubted"]
        if not telling or telling[-1].verdict != "doubted":
            return False
        earlier = set(telling[-1].shelter_keys)
        return len(earlier & self._open.keys()) >= _SHARED_TO_AGREE * len(earlier | self._open.keys())
