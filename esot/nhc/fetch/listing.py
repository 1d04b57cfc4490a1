"""Which storms are active now."""

from contextlib import suppress
from dataclasses import replace

from esot.downloads.client import Client
from esot.errors import FetchError, InputError
from esot.files.text import decode
from esot.nhc.fetch.text import FEED
from esot.nhc.parse.active import parse_active_storms
from esot.nhc.parse.feed import feed_storms
from esot.nhc.products import ActiveStorm

_LIST = "CurrentStorms.json"


def active_storms(client: Client) -> tuple[ActiveStorm, ...]:
    """What NHC lists now, from CurrentStorms.json or else from the RSS feed."""
    try:
        storms = _from_list(client)
    except InputError as error:
        in_feed = _from_feed(client)
        if in_feed is None:
            raise FetchError(f"{client.url(_LIST)}: {error}") from None
        return in_feed
    has_lost_entry = any(storm.notices for storm in storms)
    return _completed(client, storms) if has_lost_entry else storms


def _from_list(client: Client) -> tuple[ActiveStorm, ...]:
    content = client.get(_LIST)
    if content is None:
        raise InputError("HTTP 404.")
    return parse_active_storms(decode(content))


def _from_feed(client: Client) -> tuple[ActiveStorm, ...] | None:
    try:
        return feed_storms(decode(client.get(FEED) or b""))
    except InputError:
        return None


def _completed(client: Client, storms: tuple[ActiveStorm, ...]) -> tuple[ActiveStorm, ...]:
    """The list's storms, and any others that the feed has."""
    in_feed = None
    with suppress(FetchError):  # the storms' notices then say that one may be missing
        in_feed = _from_feed(client)
    if not in_feed:
        return storms
    listed = {storm.storm: replace(storm, notices=()) for storm in storms}
    return (*listed.values(), *(storm for storm in in_feed if storm.storm not in listed))
