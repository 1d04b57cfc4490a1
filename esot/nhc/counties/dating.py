"""When a product that carries only an advisory's number was published."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from datetime import datetime, timedelta
from functools import cache

from esot.nhc.numbers import is_intermediate, serial_of
from esot.nhc.products import CYCLE, Advisory, Unreadable
from esot.nhc.tracks import OfficialTrack
from esot.water.conditions import PublicAdvisory


def issue_times(
    advisories: Iterable[Advisory], others: Iterable[OfficialTrack | PublicAdvisory]
) -> dict[str, datetime]:
    """One storm's advisories by number, each at its first time of issue."""
    dated = [(each.published_at, each.number) for each in advisories]
    dated += [(each.published_at, each.advisory) for each in others]
    return {number: time for time, number in sorted(dated, reverse=True)}


def issue_time(number: str, known: Mapping[str, datetime]) -> datetime | None:
    """The advisory's known time, or else the latest that the rhythm allows. None if nothing places it.

    Special advisories only quicken the numbering, so counting on from an earlier advisory is never too early.
    """
    if number in known:
        return known[number]
    earlier = [each for each in known if _on_rhythm(each) < _on_rhythm(number)]
    later = [each for each in known if _on_rhythm(each) > _on_rhythm(number)]
    before = max(earlier, key=_on_rhythm, default=None)
    after = min(later, key=_on_rhythm, default=None)

    def counted_from(other: str) -> datetime:
        return known[other] + _on_rhythm(number) - _on_rhythm(other)

    if before and after:
        # Counting back gives the later time where a storm went unadvised for days and then re-formed.
        return min(max(counted_from(before), counted_from(after)), known[after])
    if before:
        return counted_from(before)
    # Counting back alone could be too early, and the time of a much later advisory would revive an old product.
    if after and _on_rhythm(after) - _on_rhythm(number) <= CYCLE:
        return known[after]
    return None


@cache
def _on_rhythm(number: str) -> timedelta:
    """Full advisories come every six hours, and an intermediate one half-way between."""
    full = serial_of(number) * CYCLE
    if not is_intermediate(number):
        return full
    return full + (CYCLE / 2 if number.endswith("A") else CYCLE * 5 / 6)


def dated(bad: Unreadable, own: list[Advisory], known: Mapping[str, datetime]) -> Unreadable:
    """A failure with the time at which its product was due, where only its number is known."""
    if bad.published_at:
        return bad
    if bad.advisory:
        return replace(bad, published_at=issue_time(bad.advisory, known))
    if bad.serial is None or not own:
        return bad
    earlier = [advisory for advisory in own if advisory.serial <= bad.serial]
    readable = earlier[-1] if earlier else own[0]
    due = readable.cycle + CYCLE / 2 + (bad.serial - readable.serial) * CYCLE
    return replace(bad, published_at=due)
