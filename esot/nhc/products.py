"""NHC's wind-speed products, once read."""

from collections.abc import Iterable
from dataclasses import dataclass, field, fields
from datetime import UTC, datetime, timedelta
from pathlib import Path
from typing import Any, Self

import numpy as np
from pydantic import TypeAdapter

from esot.arrays import Array
from esot.clock import HOUR
from esot.files.bundles import load_bundle, save_bundle

THRESHOLDS_KT = (34, 50, 64)
LEAD_HOURS = (12, 24, 36, 48, 72, 96, 120)
CYCLE = 6 * HOUR
TEXT_LAG = 3 * HOUR
GIS_LAG = timedelta(hours=3, minutes=24)
STALE_AFTER = 9 * HOUR


def cycle_at_or_before(moment: datetime) -> datetime:
    moment = moment.astimezone(UTC)
    return moment.replace(hour=moment.hour // 6 * 6, minute=0, second=0, microsecond=0)


@dataclass(frozen=True, eq=False)
class Advisory:
    """One version of one text product.

    ``percent[place, threshold, lead]`` is cumulative, and -1 throughout a row that NHC left out.
    """

    storm: str
    name: str
    number: str
    cycle: datetime
    published_at: datetime
    places: tuple[str, ...]
    percent: Array
    is_correction: bool = False

    @property
    def probability(self) -> Array:
        """[place, threshold, lead], with rows left out as 0."""
        return np.maximum(self.percent, 0) / 100

    @property
    def serial(self) -> int:
        return int(self.number.rstrip("ABCDEFGHIJKLMNOPQRSTUVWXYZ"))

    @property
    def order(self) -> tuple[datetime, bool, int, str]:
        return self.published_at, self.is_correction, self.serial, self.number


@dataclass(frozen=True, eq=False)
class GisCycle:
    """One cycle's 120-hour ``probability[county, threshold]`` in one state, from all storms together."""

    cycle: datetime
    source: str
    probability: Array

    @property
    def published_at(self) -> datetime:
        return self.cycle + GIS_LAG


@dataclass(frozen=True)
class Unreadable:
    """A product that could not be used, with whatever its name or header tells of it."""

    message: str
    storm: str | None = None
    serial: int | None = None
    published_at: datetime | None = None
    is_gis: bool = False
    is_download: bool = False


@dataclass(frozen=True)
class ActiveStorm:
    """An entry of CurrentStorms.json. The last three fields describe its latest text product."""

    storm: str
    name: str
    updated_at: datetime | None = None
    serial: int | None = None
    published_at: datetime | None = None
    path: str | None = None


@dataclass(frozen=True)
class Remarks:
    """What reading found besides forecasts. ``active`` is None unless NHC's list of storms was among the files."""

    unreadable: tuple[Unreadable, ...] = ()
    notices: tuple[str, ...] = ()
    active: tuple[ActiveStorm, ...] | None = None

    def __add__(self, other: "Remarks") -> "Remarks":
        active = self.active if other.active is None else other.active
        return Remarks(self.unreadable + other.unreadable, self.notices + other.notices, active)


REMARKS_JSON = TypeAdapter(Remarks)


@dataclass(frozen=True, eq=False)
class Products:
    """Everything read from some files, in order of publication."""

    advisories: tuple[Advisory, ...] = ()
    gis: tuple[GisCycle, ...] = ()
    remarks: Remarks = field(default_factory=Remarks)

    @classmethod
    def merged(cls, parts: Iterable["Products"]) -> Self:
        advisories: dict[object, Advisory] = {}
        gis: dict[tuple[datetime, str], GisCycle] = {}
        remarks = Remarks()
        for part in parts:
            advisories |= {(a.storm, a.order): a for a in part.advisories}
            gis |= {(g.cycle, g.source): g for g in part.gis}
            remarks += part.remarks
        # The 5 km bands are finer than the half-degree points of the same cycle.
        finest = [gis[key] for key in sorted(gis) if key[1] == "gis" or (key[0], "gis") not in gis]
        return cls(tuple(sorted(advisories.values(), key=lambda a: (a.order, a.storm))), tuple(finest), remarks)

    def save(self, path: Path) -> None:
        description = {
            "advisories": [described(advisory) for advisory in self.advisories],
            "gis": [described(cycle) for cycle in self.gis],
            "remarks": REMARKS_JSON.dump_python(self.remarks, mode="json"),
        }
        percent = np.concatenate([np.empty((0, 3, 7), np.int8), *(a.percent for a in self.advisories)])
        arrays = {"percent": percent, "gis": np.array([cycle.probability for cycle in self.gis])}
        save_bundle(path, "set of products", description, arrays)

    @classmethod
    def load(cls, path: Path) -> Self:
        description, arrays = load_bundle(path, "set of products")
        ends = np.cumsum([len(entry["places"]) for entry in description["advisories"]], dtype=int)
        tables = zip(description["advisories"], np.split(arrays["percent"], ends), strict=False)
        cycles = zip(description["gis"], arrays["gis"], strict=True)
        return cls(
            tuple(Advisory(**restored(entry), percent=percent) for entry, percent in tables),
            tuple(GisCycle(**restored(entry), probability=values) for entry, values in cycles),
            REMARKS_JSON.validate_python(description["remarks"]),
        )


def described(record: Any) -> dict[str, Any]:
    """A dataclass's fields other than its arrays."""
    values = {each.name: getattr(record, each.name) for each in fields(record)}
    return {name: value for name, value in values.items() if not isinstance(value, np.ndarray)}


def restored(entry: dict[str, Any]) -> dict[str, Any]:
    """Undo what JSON did to the result of ``described``."""
    times = {name: datetime.fromisoformat(entry[name]) for name in ("cycle", "published_at") if name in entry}
    return entry | times | {name: tuple(value) for name, value in entry.items() if isinstance(value, list)}
