"""What a reader must be told about the alerts, besides the alerts themselves."""

from collections import defaultdict
from datetime import datetime

from esot.english import listed
from esot.geography.counties import load_state
from esot.nws.history import AlertHistory

_MOST_NAMED = 8


def alert_notices(history: AlertHistory, state_code: str, moment: datetime) -> tuple[str, ...]:
    state = load_state(state_code)
    names = dict(zip(state.fips, state.names, strict=True))
    by_event: dict[str, set[str]] = defaultdict(set)
    for alert in history.others(moment):
        by_event[alert.event].update(names[fips] for fips in alert.counties)

    notices = [history.why_unknown(moment)]
    for event, counties in sorted(by_event.items()):
        where = listed(sorted(counties), _MOST_NAMED)
        notices.append(f"Also in force, and not used in this advice: {event} for {where}. See weather.gov.")
    return tuple(filter(None, notices))
