"""A reply of the Service's API to ``alerts/active``, as GeoJSON or JSON-LD."""

import json
import re
from collections.abc import Iterator, Sequence
from datetime import datetime
from typing import Any

from esot import limits
from esot.clock import HOUR, utc_text
from esot.english import listed
from esot.errors import InputError
from esot.geography.counties import State
from esot.geography.states import state_name
from esot.nws.alerts import Reply
from esot.nws.messages import Message, read_messages, time_in

MOST_AHEAD = HOUR  # of one clock over another

_MARK = re.compile(r"api\.weather\.gov|wx:Alert|watches, warnings", re.IGNORECASE)
_ALERT_FIELD = re.compile(r'"(?:geocode|messageType)"\s*:')
_EMPTY = re.compile(r'"features"\s*:\s*\[\s*\]')
_SCOPE = re.compile(r"advisories for (.+)", re.IGNORECASE)
_MOST_NAMED = 3


def is_reply(text: str) -> bool:
    """Whether the text is meant as one, even if it is damaged."""
    if not text[:100].lstrip().startswith("{"):
        return False
    is_empty_reply = _EMPTY.search(text[:2000]) and '"updated"' in text[:2000]
    return bool(_MARK.search(text[:2000]) or is_empty_reply or _ALERT_FIELD.search(text))


def load_document(text: str) -> dict[str, Any]:
    """The JSON, once it is seen to be a dated list of alerts. Anything else is an error, never a quiet day."""
    if len(text) > limits.ALERT_BYTES:
        raise InputError(f"it is larger than the limit of {limits.ALERT_BYTES // 2**20} MB.")
    try:
        document = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"it is not whole JSON ({error}).") from None
    if not isinstance(document, dict):
        raise InputError("it is not a list of alerts.")
    if not isinstance(entries_of(document), list):
        said = document.get("detail") or document.get("title")
        raise InputError(f"it is no list of alerts, and says {str(said)[:200]!r}." if said else "it lists no alerts.")
    if len(entries_of(document)) > limits.ALERTS:
        raise InputError(f"it has more than the limit of {limits.ALERTS:,} alerts.")
    updated_at(document)
    return document


def entries_of(document: dict[str, Any]) -> Any:
    return document.get("features", document.get("@graph"))


def updated_at(document: dict[str, Any]) -> datetime:
    moment = time_in(document, "updated")
    if moment is None:
        raise InputError(f"its 'updated' time, {str(document.get('updated'))[:60]!r}, is not a time.")
    return moment


def next_page(document: dict[str, Any]) -> str | None:
    """The Service offers a further page until it has given an empty one."""
    paging = document.get("pagination")
    address = paging.get("next") if isinstance(paging, dict) else None
    return address if isinstance(address, str) and entries_of(document) else None


def read_reply(text: str, state: State, is_for_state: bool = False) -> Reply:
    """``is_for_state`` if it is known to answer a request for the whole state. Otherwise its title tells."""
    document = load_document(text)
    messages = []
    faults = []
    for position, entry in enumerate(entries_of(document), start=1):
        try:
            messages += read_messages(entry, state)
        except InputError as error:
            faults.append(f"entry {position} ({error})")

    time = updated_at(document)
    flaws = []
    if faults:
        flaws.append(f"{listed(faults, _MOST_NAMED)} could not be read")
    if next_page(document):
        flaws.append("it is one page of several")
    if not is_for_state and (area := _other_area(document, state)):
        flaws.append(f"it is for {area[:60]}, and not for all of {state_name(state.code)}")
    problem = f"The Weather Service's alerts of {utc_text(time)} may be incomplete: {'; '.join(flaws)}."

    current = list(_current(messages))
    return Reply(
        time,
        alerts=tuple(dict.fromkeys(each.alert for each in current if not each.is_ending)),
        ended=tuple(sorted({each.alert.series for each in current if each.is_ending})),
        problem=problem if flaws else "",
    )


def _other_area(document: dict[str, Any], state: State) -> str | None:
    """A title is like "Current watches, warnings, and advisories for Florida". The nation's names no area."""
    scope = _SCOPE.search(str(document.get("title", "")))
    if not scope:
        return None
    areas = {area.strip().casefold() for area in re.split(r",|;|\band\b", scope[1])}
    is_state = state_name(state.code).casefold() in areas or areas == {state.code.casefold()}
    return None if is_state else scope[1]


def _current(messages: Sequence[Message]) -> Iterator[Message]:
    """The Service can list a message beside its own update. The later one speaks for each of its zones."""
    latest: dict[tuple[str, str], datetime] = {}
    for message in messages:
        for zone in message.zones:
            key = message.alert.series, zone
            if message.sent_at:
                latest[key] = max(message.sent_at, latest.get(key, message.sent_at))
    # A civil message has no series, and names those that it replaces.
    replaced = {identifier for message in messages for identifier in message.replaces if identifier}
    for message in messages:
        sent_at = message.sent_at
        is_updated = sent_at and all(latest[message.alert.series, zone] > sent_at for zone in message.zones)
        if not (is_updated and message.alert.series) and message.alert.series not in replaced:
            yield message
