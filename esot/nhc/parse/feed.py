"""NHC's Atlantic RSS feed: a summary of each active storm, and the text products of those that have one."""

import re
from dataclasses import replace
from datetime import datetime
from email.utils import parsedate_to_datetime

from esot.clock import to_utc
from esot.nhc.parse.active import WPC_ADDRESS
from esot.nhc.parse.format import Format, Source
from esot.nhc.parse.public_advisory import parse_public_advisories
from esot.nhc.parse.text import holds_product, parse_text
from esot.nhc.products import ActiveStorm, Products, Unreadable

_SUMMARY = re.compile(r"<title>\s*Summary for [^<]{0,80}?([\w-]+) \(\w{1,4}/(AL\d{6})\)", re.IGNORECASE | re.ASCII)
_POSTED = re.compile(r"<pubDate>([^<]{0,60})</pubDate>")


def _read(source: Source) -> Products | None:
    if "<rss" not in source.text[:1000]:
        return None
    tables = _read_tables(source)
    public = parse_public_advisories(source.text, str(source.path))
    return Products.merged([tables, public]) if tables else None


def _read_tables(source: Source) -> Products | None:
    """Its products speak for the storms that have a table, so only the others are listed."""
    products = _products(source.text, str(source.path))
    storms = _storms(source.text, products)
    if storms is None:
        return products if holds_product(source.text) else None
    without_table = tuple(storm for storm in storms if storm.serial is None)
    if storms and not without_table:
        return products
    return replace(products, remarks=replace(products.remarks, active=without_table))


def feed_storms(text: str) -> tuple[ActiveStorm, ...] | None:
    """The active storms, or None if the feed is cut off or tells nothing of them."""
    return _storms(text, _products(text, "the feed"))


def _products(text: str, origin: str) -> Products:
    return parse_text(text, origin) if holds_product(text) else Products()


def _storms(text: str, products: Products) -> tuple[ActiveStorm, ...] | None:
    if "</rss>" not in text:
        return None
    storms = {}
    for bad in products.remarks.unreadable:
        if bad.storm:
            storms[bad.storm] = ActiveStorm(bad.storm, "", bad.published_at, bad.serial, bad.published_at)
    for table in products.advisories:
        storms[table.storm] = ActiveStorm(table.storm, table.name, table.published_at, table.serial, table.published_at)

    feed_time = max((table.published_at for table in products.advisories), default=None)
    for item in text.split("<item>")[1:]:
        summary = _SUMMARY.search(item)
        if not summary:
            continue
        storm_id = summary[2].upper()
        storm = storms.get(storm_id, ActiveStorm(storm_id, "", _posted_at(item) or feed_time))
        is_handed_over = WPC_ADDRESS in item.upper()
        storms[storm_id] = replace(storm, name=storm.name or summary[1].title(), is_handed_over=is_handed_over)

    if storms:
        return tuple(storms.values())
    is_quiet = "no tropical cyclones" in text.lower() and not products.remarks.unreadable
    return () if is_quiet else None


def _posted_at(item: str) -> datetime | None:
    posted = _POSTED.search(item)
    if not posted:
        return None
    try:
        return to_utc(parsedate_to_datetime(posted[1]))
    except (ValueError, OverflowError):
        return None


def _unreadable(name: str, message: str) -> Unreadable | None:
    return Unreadable(message) if "index-at" in name.lower() else None


FORMAT = Format(_read, _unreadable)
