"""Asks the Weather Service for a state's active alerts."""

import json
import tempfile
from contextlib import suppress
from datetime import UTC, datetime
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

from esot import limits
from esot.clock import utc_text
from esot.downloads.client import Bounds, Client
from esot.english import counted
from esot.errors import FetchError, InputError
from esot.files.digests import digest
from esot.files.text import decode
from esot.nws.history import STALE_AFTER
from esot.nws.replies import MOST_AHEAD, entries_of, load_document, next_page, updated_at
from esot.nws.store import ReplyStore, StoredReply
from esot.settings import NhcSettings, NwsSettings, Settings

NOT_ASKED = "The Weather Service is not asked for its alerts, because nhc.base_url is set and nws.base_url is not."

_ACTIVE = "alerts/active"
_MOST_PAGES = 10
# The wind advice waits meanwhile, and the next pass will ask again.
_BOUNDS = Bounds(limits.ALERT_BYTES, timeouts_per_reply=2, longest_wait_seconds=5)


def is_asked(settings: Settings) -> bool:
    """Whoever uses a mirror of NHC may have no way out, and must not find a new host being called."""
    has_mirror = settings.nhc.base_url != NhcSettings().base_url
    return not has_mirror or settings.nws.base_url != NwsSettings().base_url


def fetch_alerts(raw: Path, settings: NwsSettings, state: str, now: datetime) -> None:
    """Store the reply if its alerts have changed, or else note its time. FetchError if there is no usable reply."""
    client = Client(raw, settings, bounds=_BOUNDS)
    content, document = _ask(client, state)
    time = updated_at(document)
    if time > max(now, datetime.now(UTC)) + MOST_AHEAD:  # once stored, it would outdate every true reply
        raise FetchError(f"{_address(client, state)}: it is dated {utc_text(time)}, which is still to come.")
    store = ReplyStore(raw, state)
    latest = store.latest()
    heard = [latest.updated_at, *store.confirmed()[-1:]] if latest else []
    if any(time < earlier for earlier in heard):  # an old copy, from a cache
        return
    if latest is None or _has_changed(latest, document):
        store.add(content, time)
    elif time not in heard:
        store.confirm(time)


def try_alerts(settings: NwsSettings, state: str) -> str:
    """What a fresh request finds, for a drill. It stores nothing, and raises FetchError."""
    with tempfile.TemporaryDirectory() as unused:
        client = Client(Path(unused), settings, bounds=_BOUNDS)
        _, document = _ask(client, state)
    time = updated_at(document)
    if not -MOST_AHEAD <= datetime.now(UTC) - time <= STALE_AFTER:
        raise FetchError(
            f"{_address(client, state)}: it is dated {utc_text(time)}. It is stale, or the clock is wrong."
        )
    return f"{_address(client, state)}: {counted(len(entries_of(document)), 'alert')} of any kind."


def _address(client: Client, state: str) -> str:
    return client.url(f"{_ACTIVE}?area={state}")


def _ask(client: Client, state: str) -> tuple[bytes, dict[str, Any]]:
    """The reply as it came, and as JSON. Several pages are joined into one."""
    content, document = _page(client, f"area={state}")
    last = document
    queries: list[str] = []
    while (query := _next_query(last)) and query not in queries and len(queries) < _MOST_PAGES:
        queries.append(query)
        try:
            _, last = _page(client, query)
        except FetchError:  # the pages at hand still warn their counties, and are marked as incomplete
            break
        entries_of(document).extend(entries_of(last))
        document["pagination"] = last.get("pagination") if next_page(last) else None
    return (json.dumps(document).encode() if queries else content), document


def _next_query(document: dict[str, Any]) -> str | None:
    """Only the query is used, so that a reply cannot send us to another host."""
    try:
        return urlsplit(next_page(document) or "").query
    except ValueError:
        return None


def _page(client: Client, query: str) -> tuple[bytes, dict[str, Any]]:
    path = f"{_ACTIVE}?{query}"
    content = client.get(path)
    if content is None:
        raise FetchError(f"{client.url(path)}: HTTP 404.")
    try:
        return content, load_document(decode(content))
    except InputError as error:
        raise FetchError(f"{client.url(path)}: {error}") from None


def _has_changed(stored: StoredReply, document: dict[str, Any]) -> bool:
    with suppress(InputError):  # a damaged file is replaced
        return _essence(load_document(stored.text())) != _essence(document)
    return True


def _essence(document: dict[str, Any]) -> tuple[set[str], bool]:
    return {digest(entry) for entry in entries_of(document)}, bool(next_page(document))
