"""Counties of the Atlantic and Gulf states, with Census outlines."""

import re
import unicodedata
from collections.abc import Callable
from dataclasses import dataclass
from difflib import get_close_matches
from functools import cache, cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow.parquet as pq
import shapely

from esot.arrays import Array
from esot.errors import InputError, suggestion
from esot.geography.states import state_code, state_name

OUTLINES = Path(__file__).parent / "data" / "counties.parquet"
NEIGHBOURS = OUTLINES.with_name("neighbours.wkb")
CLOSE_SPELLING = 0.8  # a likeness at which a text is a misspelt county, and not someone's name

_EASTERN = "America/New_York"
_CENTRAL = "America/Chicago"
_MOUNTAIN = "America/Denver"
STATES = {
    "AL": ("01", _CENTRAL), "CT": ("09", _EASTERN), "DC": ("11", _EASTERN), "DE": ("10", _EASTERN),
    "FL": ("12", _EASTERN), "GA": ("13", _EASTERN), "LA": ("22", _CENTRAL), "MA": ("25", _EASTERN),
    "MD": ("24", _EASTERN), "ME": ("23", _EASTERN), "MS": ("28", _CENTRAL), "NC": ("37", _EASTERN),
    "NH": ("33", _EASTERN), "NJ": ("34", _EASTERN), "NY": ("36", _EASTERN), "PA": ("42", _EASTERN),
    "RI": ("44", _EASTERN), "SC": ("45", _EASTERN), "TX": ("48", _CENTRAL), "VA": ("51", _EASTERN),
}  # fmt: skip

# Counties whose clocks differ from their capital's. Florida's Gulf County is split, and its seat keeps Eastern time.
_PANHANDLE = ("Bay", "Calhoun", "Escambia", "Holmes", "Jackson", "Okaloosa", "Santa Rosa", "Walton", "Washington")
_OTHER_ZONES = {
    "FL": dict.fromkeys(_PANHANDLE, _CENTRAL),
    "TX": dict.fromkeys(("El Paso", "Hudspeth"), _MOUNTAIN),
}

_SUFFIXES = ("county", "parish", "borough", "co", "cnty", "par")
_CITY_SUFFIXES = ("city", "indcity", "independentcity")
_SHORT_FORMS = {"saint": "st", "e": "east", "w": "west", "balto": "baltimore", "is": "island", "&": "and"}
# Boroughs, old names, and cities that share a government with their county.
_OTHER_NAMES = {
    "DC": {"Washington": "District of Columbia", "DC": "District of Columbia"},
    "FL": {"Dade": "Miami-Dade", "Jacksonville": "Duval"},
    "GA": {
        "Athens-Clarke": "Clarke",
        "Augusta-Richmond": "Richmond",
        "Columbus-Muscogee": "Muscogee",
        "Macon-Bibb": "Bibb",
    },
    "LA": {"New Orleans": "Orleans", "St. John": "St. John the Baptist", "Jeff Davis": "Jefferson Davis"},
    "NY": {
        "Brooklyn": "Kings",
        "Bklyn": "Kings",
        "Manhattan": "New York",
        "Staten Island": "Richmond",
        "The Bronx": "Bronx",
    },
}
_BOROUGHS = ("Bronx", "Kings", "New York", "Queens", "Richmond")
_SEVERAL_COUNTIES: dict[str, dict[str, tuple[str, ...]]] = {
    "LA": {"Baton Rouge": ("East Baton Rouge", "West Baton Rouge")},
    "NY": {"New York City": _BOROUGHS, "NYC": _BOROUGHS},
}
_TWO_LABELS = re.compile(r"([^(/]{1,40}?)(?: ?\(| - | ?/ ?)([^(/]{1,40}?)\)?")  # Kings (Brooklyn), or 45051 - Horry


@dataclass(frozen=True, eq=False)
class State:
    """A state's counties in FIPS order. ``zone`` is the time zone of its capital.

    ``residents[county]`` are the Census Bureau's estimates for 2020.
    """

    code: str
    zone: str
    fips: tuple[str, ...]
    names: tuple[str, ...]
    outlines: Array
    residents: Array

    @cached_property
    def zones(self) -> tuple[str, ...]:
        """[county]: the IANA time zone."""
        others = _OTHER_ZONES.get(self.code, {})
        return tuple(others.get(name, self.zone) for name in self.names)

    @cached_property
    def centres(self) -> Array:
        """[county, (longitude, latitude)]"""
        return shapely.get_coordinates(shapely.centroid(self.outlines))

    def positions(self, fips: tuple[str, ...]) -> list[int]:
        return [self.fips.index(code) for code in fips]

    @cached_property
    def _by_spelling(self) -> dict[str, int]:
        exact = {_spelling(name): at for at, name in enumerate(self.names)}
        for other_name, name in _OTHER_NAMES.get(self.code, {}).items():
            exact[_spelling(other_name)] = self.names.index(name)
        # Independent cities go by their bare name unless a county has it.
        bare = {_spelling(name.removesuffix(" city")): at for at, name in enumerate(self.names) if self._is_city(at)}
        cities = {name + suffix: at for name, at in bare.items() for suffix in _CITY_SUFFIXES}
        suffixed = {name + suffix: at for name, at in exact.items() for suffix in _SUFFIXES}
        return suffixed | cities | exact

    def _is_city(self, position: int) -> bool:
        return self.code in ("MD", "VA") and self.fips[position][2:] >= "510"

    def find(self, text: str) -> int | None:
        """The position of a county given by name or FIPS code. A name that a city shares gives the county."""
        code = self.full_fips(text)
        if code is not None:
            return self.fips.index(code) if code in self.fips else None
        position = self._by_spelling.get(self._bare_spelling(text))
        return self._find_by_both(text) if position is None else position

    def _find_by_both(self, text: str) -> int | None:
        labels = _TWO_LABELS.fullmatch(text.strip())
        if not labels:
            return None
        first, second = labels.groups()
        position = self.find(second)
        return position if position in (self.find(first), self.find(f"{first} city")) else None

    def full_fips(self, text: str) -> str | None:
        """The five digits that a text stands for, in this state or any other; None if it is no code."""
        # A spreadsheet may have formatted the code as a number: 45,019 or 45019.0. The Census prefixes its own.
        code = re.fullmatch(r"(\d\d?[,. ']\d{3}|\d{1,5})(\.00?)?", text.strip().removeprefix("0500000US"))
        if not code:
            return None
        digits = re.sub(r"\D", "", code[1])
        return digits.zfill(5) if len(digits) > 3 else STATES[self.code][0] + digits.zfill(3)

    def _bare_spelling(self, text: str) -> str:
        name = re.sub(rf"(?i)(, *| +| *\()({self.code}|{state_name(self.code)})\)?$", "", text.strip())
        name = re.sub(r"(?i), (city|county|parish|borough) of$", r" \1", name)
        return _spelling(re.sub(r"(?i)^(city|county|parish|borough) of (.*)", r"\2 \1", name))

    def city_namesake(self, text: str) -> int | None:
        """The position of the city that a text could mean as well as the county that ``find`` gives."""
        spelling = self._bare_spelling(text)
        city = self._by_spelling.get(spelling + "city")
        county = self._by_spelling.get(spelling)
        if county is None or self._is_city(county):
            return None
        return city

    def nearest_name(self, text: str, cutoff: float = 0.6) -> str | None:
        """The county of which a text may be a misspelling. ``cutoff`` is the least likeness, from 0 to 1."""
        bare = re.sub(r"(?i) (county|parish)$", "", text)
        by_folded = {name.casefold(): name for name in self.names}
        nearest = get_close_matches(bare.casefold(), by_folded, n=1, cutoff=cutoff)
        return by_folded[nearest[0]] if nearest else None

    def not_found(self, text: str, quote: Callable[[str], str] = repr) -> str:
        """Why ``find`` gave nothing. ``quote`` shows a text that is like no county's name."""
        for name, counties in _SEVERAL_COUNTIES.get(self.code, {}).items():
            if _spelling(name) == self._bare_spelling(text):
                return f"{name} is not one county. Write {' or '.join(map(repr, counties))}."
        others = [code for code in STATES if code != self.code and load_state(code).find(text) is not None]
        is_county_like = others or self.nearest_name(text, CLOSE_SPELLING)
        shown = repr(text) if is_county_like else quote(text)
        nearest = self.nearest_name(text)
        hint = f" Did you mean {nearest!r}?" if nearest else ""
        elsewhere = f" There is one in {', '.join(others)}; --state chooses the state." if others else ""
        return f"{shown} is not a county of {self.code}.{hint}{elsewhere}"


def _spelling(name: str) -> str:
    plain = unicodedata.normalize("NFKD", name.casefold())
    unaccented = plain.encode("ascii", "ignore").decode()
    return "".join(_SHORT_FORMS.get(word, word) for word in re.findall(r"[a-z0-9]+|&", unaccented))


def load_state(code: str) -> State:
    """A covered state, by its code or name in any case."""
    known = state_code(code)
    if known in STATES:
        return _read_state(known)
    # Offering Virginia for West Virginia would mislead, so only an unknown name gets a suggestion.
    hint = "" if known else suggestion(code.strip(), map(state_name, STATES))
    raise InputError(f"State {code!r} is not covered.{hint} Choose one of {', '.join(STATES)}.")


@cache
def _read_state(code: str) -> State:
    state_fips, zone = STATES[code]
    rows = [row for row in _county_rows() if row["fips"].startswith(state_fips)]
    return State(
        code,
        zone,
        fips=tuple(row["fips"] for row in rows),
        names=tuple(row["name"] for row in rows),
        outlines=shapely.from_wkb([row["wkb"] for row in rows]),
        residents=np.array([row["residents"] for row in rows], dtype=float),
    )


@cache
def _county_rows() -> list[dict[str, Any]]:
    return pq.ParquetFile(OUTLINES).read().to_pylist()


def distance_km(first: Array, second: Array) -> Array:
    """Great-circle distances [first, second] between two lists of (longitude, latitude)."""
    lon_a, lat_a = np.radians(first).T[:, :, None]
    lon_b, lat_b = np.radians(second).T[:, None, :]
    half = np.sin((lat_b - lat_a) / 2) ** 2 + np.cos(lat_a) * np.cos(lat_b) * np.sin((lon_b - lon_a) / 2) ** 2
    return 2 * 6371.2 * np.arcsin(np.sqrt(np.clip(half, 0, 1)))
