"""The public advisory: raw, inside a web page, several in an RSS feed, or a Parquet table of their texts."""

import html
import re
from collections.abc import Collection
from dataclasses import replace

from esot.errors import InputError
from esot.nhc.numbers import advisory_number, serial_of
from esot.nhc.parse import text as wind_text
from esot.nhc.parse.format import Format, Source
from esot.nhc.parse.issue_times import REISSUE, from_local_time, sent_time
from esot.nhc.parse.public_sections import with_sections
from esot.nhc.parse.tables import read_parquet
from esot.nhc.products import Products, Remarks, Unreadable
from esot.water.conditions import PublicAdvisory
from esot.water.prose import one_line

# The forecast advisory and the local statements are each a "something/Advisory", which this leaves out.
_TITLE = re.compile(r"(?<!FORECAST)(?<!PUBLIC)\sADVISORY\s+NUMBER\s+(?P<number>\d{1,3}[A-Z]?)\b", re.I | re.ASCII)
_HEADER = re.compile(
    _TITLE.pattern + r"(?P<remark>[^\n]{0,60})\n+(?P<office>[^\n]{0,80}?)\b(?P<storm>[A-Z]{2}\d{6})\n+"
    r"(?:ISSUED BY[^\n]{0,100}\n+)?(?P<time>[^\n]{0,60})",
    re.IGNORECASE | re.ASCII,
)
_STORM = re.compile(
    r"(?P<status>(?:POTENTIAL TROPICAL|POST-TROPICAL) CYCLONE|(?:SUB)?TROPICAL (?:STORM|DEPRESSION)|HURRICANE|REMNANTS)"
    r"(?: OF)? (?P<name>[A-Z][A-Z-]*)(?: SPECIAL| INTERMEDIATE)*$"
)
_END = re.compile(r"\$\$|^NEXT ADVISORY$", re.MULTILINE)
_FILE_NAME = re.compile(r"(?P<storm>[a-z]{2}\d{6})\.public(?:_(?P<letter>[a-z]))?\.(?P<number>\d{3}[a-z]?)", re.I)
_LEAD_IN = 200  # characters before a title, which hold the storm's name and the WMO line


def _read(source: Source) -> Products | None:
    if source.is_parquet:
        return _read_table(source)
    if not _TITLE.search(source.text):
        return None
    products = parse_public_advisories(source.text, str(source.path))
    if not (products.public or products.remarks.unreadable):
        return None
    saved_with_it = wind_text.FORMAT.read(source) or Products()
    return Products.merged([_held_to_name(products, source), saved_with_it])


def _held_to_name(products: Products, source: Source) -> Products:
    named = _FILE_NAME.search(source.path.name)
    headed = {advisory.storm for advisory in products.public}
    if not named or not headed or named["storm"].upper() in headed:
        return products
    message = f"{source.path}: it is named for {named['storm'].upper()}, but is headed {min(headed)}."
    return Products(remarks=Remarks((Unreadable(message, named["storm"].upper(), product="public"),)))


def _read_table(source: Source) -> Products | None:
    frame = read_parquet(source.content, _is_table_of_texts)
    if frame is None:
        return None
    parts = []
    for row, text in enumerate(frame["text"], start=1):
        origin = f"{source.path}, row {row}"
        products = parse_public_advisories(str(text), origin)
        if not (products.public or products.remarks.unreadable):
            products = Products(remarks=Remarks((Unreadable(f"{origin}: it is no advisory.", product="public"),)))
        parts.append(products)
    return Products.merged(parts)


def _is_table_of_texts(columns: Collection[str]) -> bool:
    return {"storm", "advisory", "text"} <= set(columns)


def parse_public_advisories(text: str, origin: str) -> Products:
    """Every one in the text. One that is damaged is reported, and does not stop the others."""
    text = _plain(text)
    headers = list(_HEADER.finditer(text))
    ends = [header.start() for header in headers[1:]] + [len(text)]
    advisories = []
    unreadable = []
    for header, end in zip(headers, ends, strict=False):
        try:
            advisories.append(_advisory(header, text[:end]))
        except InputError as error:
            storm = header["storm"].upper()
            number = str(advisory_number(header["number"]))
            message = f"{origin}: public advisory {number} of {storm}: {error}"
            issued_at = from_local_time(header["time"])
            unreadable.append(Unreadable(message, storm, serial_of(number), issued_at, product="public"))
    if text.count("\nHAZARDS AFFECTING LAND\n") > len(headers):
        unreadable.append(Unreadable(f"{origin}: a public advisory has no whole header.", product="public"))
    return Products(public=tuple(advisories), remarks=Remarks(tuple(unreadable)))


def _plain(text: str) -> str:
    """Lines with single spaces and no markup. Blank lines stay, since they part the paragraphs."""
    if "&lt;pre" in text:  # a feed that escapes its HTML instead of using CDATA
        text = html.unescape(text)
    if re.search(r"<(?:pre|html|rss)\b", text, re.IGNORECASE):
        text = re.sub(r"<!\[CDATA\[|\]\]>|</?(?:a|b|i|span)\b[^<>]{0,500}>", "", text, flags=re.IGNORECASE)
        text = html.unescape(re.sub(r"<[^<>]{0,500}>", "\n", text))
    return "\n".join(map(one_line, text.split("\n")))


def _advisory(header: re.Match[str], text: str) -> PublicAdvisory:
    issued_at = from_local_time(header["time"])
    if issued_at is None:
        raise InputError(f"its time, {header['time']!r}, is not like '1000 PM CDT Sat Aug 26 2017'.")
    end = _END.search(text, header.end())
    if not end:
        raise InputError("it is cut off: the closing $$ is missing.")
    before = text[max(0, header.start() - _LEAD_IN) : header.start()].rpartition("$$")[2]
    lead_in = " ".join(before.upper().split())
    is_reissue = REISSUE.search(f"{lead_in} {header['remark'].upper()}")
    storm = _STORM.search(lead_in)
    heading = PublicAdvisory(
        header["storm"].upper(),
        str(advisory_number(header["number"])),
        sent_time(lead_in, issued_at) if is_reissue else issued_at,
        issuer="WPC" if "PREDICTION CENTER" in header["office"].upper() else "NHC",
    )
    if storm:
        heading = replace(heading, status=storm["status"].title(), name=storm["name"].title())
    return with_sections(heading, text[header.end() : end.start()])


def _unreadable(name: str, message: str) -> Unreadable | None:
    named = _FILE_NAME.search(name)
    if named:
        number = advisory_number(named["number"] + (named["letter"] or ""))
        return Unreadable(message, named["storm"].upper(), product="public", advisory=number)
    is_named = re.search(r"(?i)tcpat|wpcat|public_advisor", name)
    return Unreadable(message, product="public") if is_named else None


FORMAT = Format(_read, _unreadable)
