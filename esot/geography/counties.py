"""Counties of the Atlantic and Gulf states, with Census outlines."""

import re
import unicodedata
from dataclasses import dataclass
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
        # Independent cities (FIPS 510 and up, in these two states) go by their bare name unless a county has it.
        cities = {
            _spelling(name) + "city": at
            for at, name in enumerate(self.names)
            if self.code in ("MD", "VA") and self.fips[at][2:] >= "510"
        }
        suffixed = {name + suffix: at for name, at in exact.items() for suffix in ("county", "parish", "co")}
        return suffixed | cities | exact

    def find(self, text: str) -> int | None:
        """The position of a county given by name or FIPS code."""
        # A spreadsheet may have formatted the code as a number: 45,019 or 45019.0.
        if code := re.fullmatch(r"(\d\d?[,. ']\d{3}|\d{1,5})(\.00?)?", text.strip()):
            digits = re.sub(r"\D", "", code[1])
            full = digits.zfill(5) if len(digits) > 3 else STATES[self.code][0] + digits.zfill(3)
            return self.fips.index(full) if full in self.fips else None
        bare = re.sub(rf"(?i)^county of |[, ]+{self.code}$", "", text.strip())
        return self._by_spelling.get(_spelling(re.sub(r"(?i)^city of (.*)", r"\1 city", bare)))

    def not_found(self, text: str) -> str:
        """Why ``find`` gave nothing."""
        bare = re.sub(r"(?i) (county|parish)$", "", text)
        others = [code for code in STATES if code != self.code and load_state(code).find(text) is not None]
        elsewhere = f" {' and '.join(others[:3])} has one; --state chooses the state." if others else ""
        return f"{text!r} is not a county of {self.code}.{suggestion(bare, self.names)}{elsewhere}"


def _spelling(name: str) -> str:
    plain = unicodedata.normalize("NFKD", name.casefold())
    return re.sub(r"[^a-z0-9]", "", re.sub(r"\bsaint\b", "st", plain))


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
