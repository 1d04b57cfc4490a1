"""The body of a public advisory: its headlines, its summary, and its paragraphs on rain and surge."""

import re
from collections import defaultdict
from dataclasses import replace

from esot.water.conditions import PublicAdvisory

_POSITION = re.compile(r"^LOCATION\.\.\. ?(\d\d?\.\d) ?([NS]) (\d{1,3}\.\d) ?([EW])", re.MULTILINE)
_BEARING = re.compile(r"^ABOUT (\d+) MI\.\.\. ?\d+ KM ([NSEW]{1,3}) OF (.+)", re.MULTILINE)
_WIND = re.compile(r"^MAXIMUM SUSTAINED WINDS\.\.\. ?(\d{1,3}) MPH", re.MULTILINE)
_MOVEMENT = re.compile(r"^PRESENT MOVEMENT\.\.\. ?(?:([NSEW]{1,3}) .*? AT (\d+) MPH|(.*STATIONARY))", re.MULTILINE)
_SECTION_HEADING = re.compile(r"^.+\n-{4,}$", re.MULTILINE)
_HAZARD = re.compile(r"(RAIN(?:FALL)?|STORM SURGE|WINDS?|SURF|TORNADO(?:ES)?) ?(?::|\.\.\.) ?", re.IGNORECASE)
_OTHER_HAZARD = re.compile(r"[A-Z][A-Z /]{2,30}:")
_LIST_ROW = re.compile(r".*\.\.\. ?\d+(?: to |-)\d+ (?:ft|feet)$", re.IGNORECASE)

_SENTENCE_END = re.compile(r"(?<=[^.]\.)(?<!\b[A-Z]\.)(?<!\bSt\.) (?=[A-Z])|\n")
_FLOOD = re.compile(r"flood|mud ?slide|landslide", re.IGNORECASE)
_SEA_FLOOD = re.compile(r"(?:surge|coastal|tidal) flood", re.IGNORECASE)
_NO_FORECAST = re.compile(
    r"please see|can be found|\.gov|do not drive|(?:not|no longer) (?:expected|anticipated)|ha(?:s|ve) ended",
    re.IGNORECASE,
)
_GRAVITY = (
    "catastrophic|historic|devastating|unprecedented",
    "life.{1,2}threatening",
    "considerable|significant|major",
)


def with_sections(advisory: PublicAdvisory, body: str) -> PublicAdvisory:
    """What the body does not give stays empty."""
    headlines = _headlines(body)
    hazards = _hazards(body)
    wind = _WIND.search(body)
    return replace(
        advisory,
        wind_mph=float(wind[1]) if wind else None,
        position=_position(body),
        location=_location(body),
        movement=_movement(body),
        headlines=headlines,
        rainfall=tuple(hazards["RAIN"]),
        storm_surge=tuple(hazards["STOR"]),
        flooding=_flooding(headlines, hazards["RAIN"]),
    )


def _position(body: str) -> tuple[float, float] | None:
    found = _POSITION.search(body)
    if not found or float(found[1]) > 90 or float(found[3]) > 180:
        return None
    latitude = float(found[1]) * (1 if found[2] == "N" else -1)
    longitude = float(found[3]) * (1 if found[4] == "E" else -1)
    return longitude, latitude


def _location(body: str) -> str:
    found = _BEARING.search(body)
    if not found:
        return ""
    place = re.sub(r"\b(?:The|Of)\b|'S\b", lambda word: word[0].lower(), found[3].title())
    return f"about {found[1]} mi {found[2]} of {place}"


def _movement(body: str) -> str:
    found = _MOVEMENT.search(body)
    if not found:
        return ""
    return found[3].lower() if found[3] else f"{found[1]} at {found[2]} mph"


def _headlines(body: str) -> tuple[str, ...]:
    """Each begins and ends with three dots, which are dropped."""
    top = _SECTION_HEADING.split(body, maxsplit=1)[0]
    found = re.findall(r"^\.\.\.(.+?)(?:\.\.\.$(?=\n\.\.\.|\n\n|\Z)|(?=\n\n|\n\.\.\.))", top, re.MULTILINE | re.DOTALL)
    return tuple(" ".join(headline.split()).strip(". ") for headline in found)


def _hazards(body: str) -> defaultdict[str, list[str]]:
    """The paragraphs under each label, by its first four letters. They run until the next label or section."""
    paragraphs = defaultdict(list)
    for section in _SECTION_HEADING.split(body):
        label = None
        for block in re.split(r"\n{2,}", section.strip()):
            if labelled := _HAZARD.match(block):
                label = labelled[1][:4].upper()
                block = block[labelled.end() :].strip()
            elif _OTHER_HAZARD.match(block):
                label = None
            if label and block:
                paragraphs[label].append(_unwrapped(block))
    return paragraphs


def _unwrapped(block: str) -> str:
    """One line for prose, and one for each row of a list."""
    rows: list[str] = []
    is_row_whole = True
    for line in block.split("\n"):
        if is_row_whole or line.startswith("* "):
            rows.append(line)
        else:
            rows[-1] += line if rows[-1].endswith("...") or re.search(r"\w-$", rows[-1]) else f" {line}"
        is_row_whole = bool(_LIST_ROW.fullmatch(rows[-1]))
    return "\n".join(rows)


def _flooding(headlines: tuple[str, ...], rainfall: list[str]) -> tuple[str, ...]:
    sentences = [sentence for paragraph in rainfall for sentence in _SENTENCE_END.split(paragraph)]
    of_rain = [each for each in (*sentences, *headlines) if _FLOOD.search(_SEA_FLOOD.sub("", each))]
    forecasts = dict.fromkeys(each.removeprefix("* ") for each in of_rain if not _NO_FORECAST.search(each))
    return tuple(sorted(forecasts, key=_mildness))


def _mildness(sentence: str) -> int:
    found = (rank for rank, words in enumerate(_GRAVITY) if re.search(words, sentence, re.IGNORECASE))
    return next(found, len(_GRAVITY))
