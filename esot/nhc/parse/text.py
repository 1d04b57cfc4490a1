"""The wind-speed probability text product: raw, inside an archive page, or several in an RSS feed."""

import html
import re
from dataclasses import replace
from datetime import UTC, datetime

import numpy as np

from esot.arrays import Array
from esot.clock import HOUR
from esot.errors import InputError
from esot.nhc.numbers import advisory_number, serial_of
from esot.nhc.parse.format import Format, Source
from esot.nhc.parse.issue_times import MONTHS, REISSUE, sent_time
from esot.nhc.products import TEXT_LAG, THRESHOLDS_KT, Advisory, Products, Remarks, Unreadable, cycle_at_or_before

_TITLE = re.compile(r"WIND\sSPEED\sPROBABILITIES\sNUMBER\s(?P<number>\d{1,3}[A-Z]?)\b")
_HEADER = re.compile(
    _TITLE.pattern + r"(?P<rest>(?:(?!NUMBER).){0,200}?)\b(?P<storm>[A-Z]{2}\d{6})\b(?P<tail>.{0,200}?)"
    r"\b(?P<time>\d{3,4}) ?(?:Z|UTC) [A-Z]{3} (?P<month>[A-Z]{3}) (?P<day>\d\d?) (?P<year>\d{4})",
    re.DOTALL | re.ASCII,
)
_NAME = re.compile(r"([A-Z][A-Z-]*)\s(?:(?:SPECIAL|INTERMEDIATE|CORRECTED|RESENT|AMENDED)\s)*$")
_CENTRE = re.compile(r"LATITUDE\s(\d\d?\.\d)\sNORTH[.\s]+LONGITUDE\s(\d{1,3}\.\d)\s(WEST|EAST)", re.ASCII)
_WIND = re.compile(r"MAXIMUM\sSUSTAINED\sWINDS\sNEAR\s(\d{1,3})\sKT", re.ASCII)
_TABLE = re.compile(r"^LOCATION KT$", re.MULTILINE)
_VALUE = r"(X|\d{1,3})"
_ROW = re.compile(rf"(.{{1,20}}?) ?(34|50|64) {_VALUE}" + rf" ?(?:X|\d{{1,3}})\( ?{_VALUE}\)" * 6, re.ASCII)
_ROW_LIKE = re.compile(r"[X\d]\(|[X\d]\)| (34|50|64)\b(?! ?-?KT)")
_VALUES_LIKE = re.compile(r"[X\d]\( ?[X\d]")
_STORM_IN_NAME = re.compile(r"(?i)(?<![a-z])(al\d{6})(?!\d)", re.ASCII)
_SERIAL_IN_NAME = re.compile(r"(?i)\.wndprb(?:_[a-z])?\.(\d+)", re.ASCII)
_LEAD_IN = 200  # characters before a title, which hold the storm's name and the WMO line


def _read(source: Source) -> Products | None:
    if not holds_product(source.text):
        return None
    products = parse_text(source.text, str(source.path))
    named = _STORM_IN_NAME.search(source.path.name)
    return _held_to_name(products, named[1].upper(), str(source.path)) if named else products


def _held_to_name(products: Products, storm: str, origin: str) -> Products:
    """A file named for one storm and headed with another is damaged, and which of the two is right is unknown."""
    headed = [Unreadable("", each.storm, each.serial, each.published_at) for each in products.advisories]
    headed += [bad for bad in products.remarks.unreadable if bad.storm]
    if not headed or any(each.storm == storm for each in headed):
        return products
    unreadable = []
    for each in headed:
        message = f"{origin}: it is named for {storm}, but advisory {each.serial} in it is headed {each.storm}."
        unreadable.append(replace(each, message=message, storm=storm))
    return Products(remarks=Remarks(tuple(unreadable)))


def _plain(text: str) -> str:
    """Upper-case lines with single spaces and no markup."""
    text = re.sub(r"<!\[CDATA\[|\]\]>", "", text)
    if "&lt;pre" in text:  # a feed that escapes its HTML instead of using CDATA
        text = html.unescape(text)
    text = re.sub(r"<[^<>]{0,500}>", "\n", text)
    text = html.unescape(text).upper()
    lines = (" ".join(line.split()) for line in text.split("\n"))
    return "\n".join(line for line in lines if line)


def holds_product(text: str) -> bool:
    return bool(re.search(r"(?i)WIND\s+SPEED\s+PROBABILITIES\s+NUMBER", text))


def parse_text(text: str, origin: str) -> Products:
    """Every product in the text. One that is damaged is reported, and does not stop the others."""
    text = _plain(text)
    headers = list(_HEADER.finditer(text))
    if not headers:
        raise InputError("there is no whole header of a wind-speed probability product in it.")
    ends = [header.start() for header in headers[1:]] + [len(text)]
    advisories = []
    unreadable = []
    for header, end in zip(headers, ends, strict=True):
        lead_in = text[max(0, header.start() - _LEAD_IN) : header.start()]
        product = _product(header, lead_in.rpartition("$$")[2], text[header.end() : end], origin)
        if isinstance(product, Advisory):
            advisories.append(product)
        else:
            unreadable.append(product)
    if text.count("WIND SPEED PROBABILITIES FOR SELECTED LOCATIONS") > len(headers):
        unreadable.append(Unreadable(f"{origin}: a table of probabilities has no whole header."))
    return Products(tuple(advisories), remarks=Remarks(tuple(unreadable)))


def _product(header: re.Match[str], lead_in: str, body: str, origin: str) -> Advisory | Unreadable:
    number = str(advisory_number(header["number"]))
    is_correction = bool(REISSUE.search(lead_in + header["rest"] + header["tail"]))
    published_at = None
    try:
        issued_at = _issue_time(header)
        published_at = sent_time(lead_in, issued_at) if is_correction else issued_at
        places, percent = _table(body)
    except InputError as error:
        message = f"{origin}: advisory {header['number']} of {header['storm']}: {error}"
        return Unreadable(message, header["storm"], serial_of(number), published_at)
    name = _NAME.search(lead_in)
    return Advisory(
        header["storm"],
        name[1].title() if name else "",
        number,
        _cycle(body, issued_at),
        published_at,
        places,
        percent,
        is_correction=is_correction,
        wind_kt=_present_wind(body),
        position=_position(body),
    )


def _issue_time(header: re.Match[str]) -> datetime:
    hour, minute = divmod(int(header["time"]), 100)
    try:
        month = MONTHS.index(header["month"]) + 1
        issued_at = datetime(int(header["year"]), month, int(header["day"]), hour, minute, tzinfo=UTC)
    except ValueError:
        raise InputError("its time of issue is not a real date.") from None
    if not 1900 < issued_at.year < 2200:
        raise InputError(f"its year of issue is {issued_at.year}.")
    return issued_at


def _cycle(body: str, issued_at: datetime) -> datetime:
    stated = re.search(r"\b(00|06|12|18)Z [A-Z]{3}\sAND\sTHE\sFORECAST\sHOUR", body)
    if not stated:
        return cycle_at_or_before(issued_at - TEXT_LAG)
    hours_since = (issued_at.hour - int(stated[1])) % 24
    return issued_at.replace(minute=0) - hours_since * HOUR


def _present_wind(body: str) -> float | None:
    stated = _WIND.search(body.partition("$$")[0])
    return float(stated[1]) if stated else None


def _position(body: str) -> tuple[float, float] | None:
    stated = _CENTRE.search(body.partition("$$")[0])
    if not stated:
        return None
    degrees_east = float(stated[2]) if stated[3] == "EAST" else -float(stated[2])
    return degrees_east, float(stated[1])


def _table(body: str) -> tuple[tuple[str, ...], Array]:
    """The places, and ``percent[place, threshold, lead]``."""
    body, end_mark, _ = body.partition("$$")
    if not end_mark:
        raise InputError("it is cut off: the closing $$ is missing.")
    heading = _TABLE.search(body)
    table = body[heading.end() :] if heading else body
    # Without the heading the prose is searched too, and it mentions wind speeds.
    damaged_row = _ROW_LIKE if heading else _VALUES_LIKE
    rows: dict[str, Array] = {}
    for line in table.split("\n"):
        row = _ROW.fullmatch(line)
        if row:
            _add_row(rows, row)
        elif damaged_row.search(line) and "FORECAST HOUR" not in line:
            raise InputError(f"the row {line[:90]!r} is damaged.")
    if not heading and not rows and not re.search("SELECTED LOCATIONS|SPECIFIC LOCATIONS|NO LOCATIONS", body):
        raise InputError("it has no table of locations.")
    return tuple(rows), np.array(list(rows.values()), np.int8).reshape(-1, 3, 7)


def _add_row(rows: dict[str, Array], row: re.Match[str]) -> None:
    place, threshold, *values = row.groups()
    percent = [0 if value == "X" else int(value) for value in values]
    if percent != sorted(percent) or percent[-1] > 100:
        raise InputError(f"the cumulative values in {row[0]!r} fall, or pass 100.")
    by_threshold = rows.setdefault(place, np.full((3, 7), -1, np.int8))
    slot = by_threshold[THRESHOLDS_KT.index(int(threshold))]
    if slot[0] >= 0 and slot.tolist() != percent:
        raise InputError(f"{place} has two different rows for {threshold} kt.")
    slot[:] = percent


def _unreadable(name: str, message: str) -> Unreadable | None:
    if not re.search(r"(?i)wndprb|pwsat", name):
        return None
    storm = _STORM_IN_NAME.search(name)
    serial = _SERIAL_IN_NAME.search(name)
    if storm and serial:
        return Unreadable(message, storm[1].upper(), int(serial[1]))
    return Unreadable(message)


FORMAT = Format(_read, _unreadable)
