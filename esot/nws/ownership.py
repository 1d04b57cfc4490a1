"""Which of a state's alerts are one storm's. An alert names no storm, so its number or its place has to tell."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from datetime import datetime

from esot.nws.alerts import OTHER, Alert, Reply
from esot.nws.history import HOLDS_UNHEARD, AlertHistory, Contact, Span
from esot.water.conditions import NOTHING

_ATLANTIC = 1000  # plus the storm's number, in a tropical alert


@dataclass(frozen=True)
class Reach:
    """The counties where a flood is taken to be the storm's. Unless it ``is_sure``, the storm may reach others."""

    counties: frozenset[str] = frozenset()
    is_sure: bool = True


def storm_history(
    replies: Iterable[Reply], storm: str, reach_at: Callable[[datetime], Reach], moves: Iterable[datetime] = ()
) -> AlertHistory:
    """``moves`` are the times at which the storm's reach may have changed. Each time is judged by its own past."""
    by_time = defaultdict(list)
    for reply in replies:
        by_time[reply.updated_at].append(reply)
    if not by_time:
        return AlertHistory()
    first = min(by_time)
    times = sorted({*by_time, *(time for time in moves if time > first)})

    listed: dict[Alert, datetime] = {}  # with the time at which each was last given
    begun: dict[Alert, datetime] = {}
    spans = []
    contacts = []
    changes = []
    for time in times:
        for reply in by_time.get(time, ()):
            listed = _after(reply, listed)
            contacts.append(Contact(time, reply.problem))
        current = [alert for alert in listed if not alert.has_ended(time)]
        own = dict.fromkeys(_own(current, storm, time, reach_at))
        if _substance(own) != _substance(begun):
            changes.append(time)
        spans += [Span(alert, since, time) for alert, since in begun.items() if alert not in own]
        begun = {alert: begun.get(alert, time) for alert in own}
    spans += [Span(alert, since) for alert, since in begun.items()]
    return AlertHistory(tuple(spans), tuple(contacts), tuple(changes))


def _after(reply: Reply, listed: dict[Alert, datetime]) -> dict[Alert, datetime]:
    """A whole reply replaces all. One that may be incomplete lifts only what it speaks of."""
    given = dict.fromkeys(reply.alerts, reply.updated_at)
    if not reply.problem:
        return given
    renewed = {(alert.series, fips) for alert in reply.alerts for fips in alert.counties}
    kept = {}
    for alert, given_at in listed.items():
        is_renewed = all((alert.series, fips) in renewed for fips in alert.counties)
        is_given_up = alert.ends_at is None and reply.updated_at - given_at > HOLDS_UNHEARD
        if not (is_renewed or is_given_up or alert.series in reply.ended):
            kept[alert] = given_at
    return kept | given


def _own(alerts: list[Alert], storm: str, time: datetime, reach_at: Callable[[datetime], Reach]) -> Iterator[Alert]:
    number = _number_in_alerts(storm, time)
    tropical = [alert for alert in alerts if number and alert.storm_number == number]
    yield from tropical
    unnumbered = [alert for alert in alerts if alert.storm_number is None]
    if not unnumbered:
        return
    reach = reach_at(time)
    reached = reach.counties.union(*(alert.counties for alert in tropical))
    for alert in unnumbered:
        within = tuple(fips for fips in alert.counties if fips in reached)
        beyond = tuple(fips for fips in alert.counties if fips not in reached)
        if within:
            yield replace(alert, counties=within) if beyond else alert
        if beyond and not reach.is_sure:
            yield replace(alert, kind=OTHER, counties=beyond, water=NOTHING)


def _number_in_alerts(storm: str, time: datetime) -> int | None:
    """The numbers begin again each season, and a late storm can last into January."""
    seasons = (time.year, time.year - 1) if time.month == 1 else (time.year,)
    is_of_season = storm.startswith("AL") and int(storm[4:]) in seasons
    return _ATLANTIC + int(storm[2:4]) if is_of_season else None


def _substance(alerts: Iterable[Alert]) -> set[tuple[object, ...]]:
    """An alert that is only reworded, renumbered or given more time is no change."""
    return {(fips, alert.kind, alert.water) for alert in alerts if alert.kind != OTHER for fips in alert.counties}
