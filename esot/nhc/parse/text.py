"""The wind-speed probability text product: raw, inside an archive page, or several in an RSS feed."""

import html
import re
from datetime import UTC, datetime, timedelta

import numpy as np

from esot.clock import HOUR
from esot.errors import InputError
from esot.nhc.products import TEXT_LAG, THRESHOLDS_KT, Advisory, Products, Remarks, Unreadable, cycle_at_or_before

_MONTHS = ("JAN", "FEB", "MAR", "APR", "MAY", "JUN", "JUL", "AUG", "SEP", "OCT", "NOV", "DEC")
_TITLE = re.compile(r"WIND\sSPEED\sPROBABILITIES\sNUMBER\s(?P<number>\d{1,3}[A-Z]?)\b")
_HEADER = re.compile(
    _TITLE.pattern + r"(?P<rest>(?:(?!NUMBER).){0,200}?)\b(?P<storm>[A-Z]{2}\d{6})\b(?P<tail>.{0,200}?)"
    r"\b(?P<time>\d{3,4}) ?(?:Z|UTC) [A-Z]{3} (?P<month>[A-Z]{3}) (?P<day>\d\d?) (?P<year>\d{4})",
    re.DOTALL | re.ASCII,
)
_NAME = re.compile(r"([A-Z][A-Z-]*)\s(?:(?:SPECIAL|INTERMEDIATE|CORRECTED|RESENT|AMENDED)\s)*$")
_REISSUE = re.compile(r"CORRECT|RESENT|AMENDED|RETRANSMIT|\b(?:CC|AA|RR)[A-X]\b")
_SENT = re.compile(r"\b[A-Z]{4}\d\d [A-Z]{4} (\d\d)(\d\d)(\d\d)\b")
_WIND = re.compile(r"MAXIMUM\sSUSTAINED\sWINDS\sNEAR\s(\d{1,3})\sKT", re.ASCII)
_TABLE = re.compile(r"^LOCATION KT$", re.MULTILINE)
_VALUE = r"(X|\d{1,3})"
_ROW = re.compile(rf"(.{{1,20}}?) ?(34|50|64) {_VALUE}" + rf" ?(?:X|\d{{1,3}})\( ?{_VALUE}\)" * 6, re.ASCII)
_ROW_LIKE = re.compile(r"[X\d]\(|[X\d]\)| (34|50|64)\b(?! ?-?KT)")


def plain(text: str) -> str:
    """Upper-case lines with single spaces and no markup."""
    text = re.sub(r"<!\[CDATA\[|\]\]>", "", text)
    if "&lt;pre" in text:  # a feed that escapes its HTML instead of using CDATA
        text = html.unescape(text)
    text = html.unescape(re.sub(r"<[^<>]{0,500}>", "\n", text)).upper()
    return "\n".join(filter(None, (" ".join(line.split()) for line in text.split("\n"))))


def holds_product(text: str) -> bool:
    return bool(re.search(r"(?i)WIND\s+SPEED\s+PROBABILITIES\s+NUMBER", text))


def parse_text(text: str, origin: str) -> Products:
    """Every product in the text. One that is damaged is reported, and does not stop the others."""
    text = plain(text)
    headers = list(_HEADER.finditer(text))
    if not headers:
        raise InputError("there is no whole header of a wind-speed probability product in it.")
    advisories, unreadable = [], []
    for header, end in zip(headers, [*(h.start() for h in headers[1:]), len(text)], strict=True):
        published_at = None
        try:
            issued_at = _issue_time(header)
            before = text[max(0, header.start() - 200) : header.start()].rpartition("$$")[2]
            is_correction = bool(_REISSUE.search(before + header["rest"] + header["tail"]))
            published_at = _sent_time(before, issued_at) if is_correction else issued_at
            body, name = text[header.end() : end], _NAME.search(before)
            advisories.append(
                Advisory(
                    header["storm"],
                    name[1].title() if name else "",
                    header["number"].lstrip("0") or "0",
                    _cycle(body, issued_at),
                    published_at,
                    *_table(body),
                    is_correction=is_correction,
                    wind_kt=_present_wind(body),
                )
            )
        except InputError as error:
            message = f"{origin}: advisory {header['number']} of {header['storm']}: {error}"
            serial = int(re.sub(r"\D", "", header["number"]))
            unreadable.append(Unreadable(message, header["storm"], serial, published_at))
    if text.count("WIND SPEED PROBABILITIES FOR SELECTED LOCATIONS") > len(headers):
        unreadable.append(Unreadable(f"{origin}: a table of probabilities has no whole header."))
    return Products(tuple(advisories), remarks=Remarks(tuple(unreadable)))


def _issue_time(header: re.Match[str]) -> datetime:
    try:
        date = int(header["year"]), _MONTHS.index(header["month"]) + 1, int(header["day"])
        issued_at = datetime(*date, *divmod(int(header["time"]), 100), tzinfo=UTC)
    except ValueError:
        raise InputError("its time of issue is not a real date.") from None
    if not 1900 < issued_at.year < 2200:
        raise InputError(f"its year of issue is {issued_at.year}.")
    return issued_at


def _sent_time(before: str, issued_at: datetime) -> datetime:
    """A reissue keeps the first issue's time in its text. The WMO line has the day and time it was sent."""
    for day, hour, minute in (map(int, sent) for sent in _SENT.findall(before)[-1:]):
        for date in (issued_at, issued_at + timedelta(days=1)):
            if date.day == day and hour < 24 and minute < 60:
                return max(issued_at, date.replace(hour=hour, minute=minute))
    return issued_at


def _cycle(body: str, issued_at: datetime) -> datetime:
    stated = re.search(r"\b(00|06|12|18)Z [A-Z]{3}\sAND\sTHE\sFORECAST\sHOUR", body)
    if not stated:
        return cycle_at_or_before(issued_at - TEXT_LAG)
    return issued_at.replace(minute=0) - (issued_at.hour - int(stated[1])) % 24 * HOUR


def _present_wind(body: str) -> float | None:
    stated = _WIND.search(body.partition("$$")[0])
    return float(stated[1]) if stated else None


def _table(body: str) -> tuple[tuple[str, ...], np.ndarray]:
    body, end_mark, _ = body.partition("$$")
    if not end_mark:
        raise InputError("it is cut off: the closing $$ is missing.")
    start = _TABLE.search(body)
    lines = body[start.end() :].split("\n") if start else body.split("\n")
    rows: dict[str, np.ndarray] = {}
    for line in lines:
        if row := _ROW.fullmatch(line):
            place, threshold, *values = row.groups()
            percent = [0 if value == "X" else int(value) for value in values]
            if percent != sorted(percent) or percent[-1] > 100:
                raise InputError(f"the cumulative values in {line!r} fall, or pass 100.")
            slot = rows.setdefault(place, np.full((3, 7), -1, np.int8))[THRESHOLDS_KT.index(int(threshold))]
            if slot[0] >= 0 and slot.tolist() != percent:
                raise InputError(f"{place} has two different rows for {threshold} kt.")
            slot[:] = percent
        elif (_ROW_LIKE if start else re.compile(r"[X\d]\( ?[X\d]")).search(line) and "FORECAST HOUR" not in line:
            raise InputError(f"the row {line[:90]!r} is damaged.")
    if not start and not rows and not re.search("SELECTED LOCATIONS|SPECIFIC LOCATIONS|NO LOCATIONS", body):
        raise InputError("it has no table of locations.")
    return tuple(rows), np.array(list(rows.values()), np.int8).reshape(-1, 3, 7)
