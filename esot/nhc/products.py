"""NHC's products, once read."""

from collections.abc import Iterable
from dataclasses import dataclass, field, fields
from datetime import UTC, datetime, timedelta
from pathlib import Path
from typing import Any, Self, TypeVar

import numpy as np
from pydantic import TypeAdapter

from esot.arrays import Array
from esot.clock import HOUR
from esot.files.bundles import load_bundle, save_bundle
from esot.nhc.numbers import rank_of, serial_of
from esot.nhc.peak_surge import PeakSurge
from esot.nhc.tracks import OfficialTrack, pack_tracks, unpack_tracks
from esot.nhc.warnings import CountyWarnings, SurgeCounties, in_order
from esot.nws.alerts import Reply
from esot.water.conditions import PublicAdvisory

Issued = TypeVar("Issued", PublicAdvisory, PeakSurge)

THRESHOLDS_KT = (34, 50, 64)
LEAD_HOURS = (12, 24, 36, 48, 72, 96, 120)
CYCLE = 6 * HOUR
TEXT_LAG = 3 * HOUR
GIS_LAG = timedelta(hours=3, minutes=24)
STALE_AFTER = 9 * HOUR
MOST_EARLY = HOUR  # NHC posts most advisories before the time that they carry


def cycle_at_or_before(moment: datetime) -> datetime:
    moment = moment.astimezone(UTC)
    return moment.replace(hour=moment.hour // 6 * 6, minute=0, second=0, microsecond=0)


@dataclass(frozen=True, eq=False)
class Advisory:
    """One version of one text product.

    ``percent[place, threshold, lead]`` is cumulative, and -1 throughout a row that NHC left out.
    ``wind_kt`` is the storm's present wind, and ``position`` its longitude and latitude, where the header gives them.
    """

    storm: str
    name: str
    number: str
    cycle: datetime
    published_at: datetime
    places: tuple[str, ...]
    percent: Array
    is_correction: bool = False
    wind_kt: float | None = None
    position: tuple[float, float] | None = None

    @property
    def probability(self) -> Array:
        """[place, threshold, lead], with rows left out as 0."""
        return np.maximum(self.percent, 0) / 100

    @property
    def serial(self) -> int:
        return serial_of(self.number)

    @property
    def order(self) -> tuple[datetime, bool, int, str]:
        return self.published_at, self.is_correction, self.serial, self.number


@dataclass(frozen=True, eq=False)
class GisCycle:
    """One cycle's 120-hour ``probability[county, threshold]`` in one state, from all storms together."""

    cycle: datetime
    source: str
    probability: Array
    rewritten_at: datetime | None = None

    @property
    def published_at(self) -> datetime:
        return max(self.cycle + GIS_LAG, self.rewritten_at or self.cycle)


@dataclass(frozen=True)
class Unreadable:
    """A product that could not be used, with whatever its name or header tells of it.

    ``product`` is "wind" for the probabilities, "track" for a five-day package or a table of official forecasts,
    "surge" for the surge watches and warnings, "peak_surge", "public" for a public advisory, and "alerts" for the
    Weather Service's. NHC's other products than "wind" may be of an intermediate ``advisory``, such as 42A.
    """

    message: str
    storm: str | None = None
    serial: int | None = None
    published_at: datetime | None = None
    is_gis: bool = False
    is_download: bool = False
    product: str = "wind"
    advisory: str | None = None


@dataclass(frozen=True)
class ListedFile:
    """The latest version of a product, as NHC's list of storms describes it. GIS has no ``advisory``.

    ``updated_at`` changes whenever the file is written, even under the same name.
    """

    advisory: str
    published_at: datetime | None = None
    path: str | None = None
    updated_at: datetime | None = None


@dataclass(frozen=True)
class ActiveStorm:
    """An entry of CurrentStorms.json. ``serial``, ``published_at`` and ``path`` describe its latest text product.

    A storm with no ``serial`` has no table yet, unless it ``is_handed_over`` to the Weather Prediction Center.
    That ends its winds' forecasts. ``notices`` tell of entries beside it that could not be read.
    """

    storm: str
    name: str
    updated_at: datetime | None = None
    serial: int | None = None
    published_at: datetime | None = None
    path: str | None = None
    is_handed_over: bool = False
    package: ListedFile | None = None
    surge: ListedFile | None = None
    notices: tuple[str, ...] = ()
    public: ListedFile | None = None
    peak_surge: ListedFile | None = None
    gis: ListedFile | None = None
    table_updated_at: datetime | None = None


@dataclass(frozen=True)
class Remarks:
    """What reading found besides forecasts. ``active`` is None unless NHC's list of storms was among the files."""

    unreadable: tuple[Unreadable, ...] = ()
    notices: tuple[str, ...] = ()
    active: tuple[ActiveStorm, ...] | None = None

    @property
    def damaged_wind(self) -> tuple[Unreadable, ...]:
        """The probability products that could not be used. Only they stop a study, a backtest or a fit."""
        return tuple(bad for bad in self.unreadable if bad.product == "wind")

    @property
    def not_used(self) -> tuple[str, ...]:
        """A notice of each file of another product that could not be used."""
        return tuple(f"Not used: {bad.message}" for bad in self.unreadable if bad.product != "wind")

    def since(self, time: datetime) -> "Remarks":
        """Without the unreadable files from before that time. One with no date may be recent, so it is kept."""
        recent = tuple(bad for bad in self.unreadable if bad.published_at is None or bad.published_at >= time)
        return Remarks(recent, self.notices, self.active)

    def __add__(self, other: "Remarks") -> "Remarks":
        active = self.active if other.active is None else other.active
        return Remarks(self.unreadable + other.unreadable, self.notices + other.notices, active)


def listed_times(remarks: Remarks) -> list[datetime]:
    """When NHC's list spoke of storms that have no table, for which the entry is all the news that there is."""
    return [entry.updated_at for entry in remarks.active or () if entry.serial is None and entry.updated_at]


REMARKS_JSON = TypeAdapter(Remarks)
WARNINGS_JSON = TypeAdapter(tuple[CountyWarnings, ...])
PUBLIC_JSON = TypeAdapter(tuple[PublicAdvisory, ...])
PEAK_SURGE_JSON = TypeAdapter(tuple[PeakSurge, ...])
_REPLIES_JSON = TypeAdapter(tuple[Reply, ...])
_SURGE_JSON = TypeAdapter(tuple[SurgeCounties, ...])


@dataclass(frozen=True, eq=False)
class Products:
    """Everything read from some files, in order of publication. ``replies`` are the Weather Service's."""

    advisories: tuple[Advisory, ...] = ()
    gis: tuple[GisCycle, ...] = ()
    remarks: Remarks = field(default_factory=Remarks)
    tracks: tuple[OfficialTrack, ...] = ()
    warnings: tuple[CountyWarnings, ...] = ()
    surge: tuple[SurgeCounties, ...] = ()
    public: tuple[PublicAdvisory, ...] = ()
    peak_surge: tuple[PeakSurge, ...] = ()
    replies: tuple[Reply, ...] = ()

    @classmethod
    def merged(cls, parts: Iterable["Products"]) -> Self:
        """Each product once. Where two parts hold the same one, the later part wins."""
        parts = list(parts)
        return cls(
            advisories=_distinct_advisories(each for part in parts for each in part.advisories),
            gis=_finest_cycles(each for part in parts for each in part.gis),
            remarks=sum((part.remarks for part in parts), Remarks()),
            tracks=_distinct_tracks(each for part in parts for each in part.tracks),
            warnings=in_order(each for part in parts for each in part.warnings),
            surge=tuple(each for part in parts for each in part.surge),
            public=distinct_versions(each for part in parts for each in part.public),
            peak_surge=distinct_versions(each for part in parts for each in part.peak_surge),
            replies=tuple(each for part in parts for each in part.replies),
        )

    @property
    def is_for_one_state(self) -> bool:
        """Whether reading the same files for another state could give something else."""
        return any((self.gis, self.warnings, self.surge, self.peak_surge, self.replies))

    def published_times(self) -> list[datetime]:
        products: list[Any] = [*self.advisories, *self.gis, *self.tracks, *self.public]
        return [product.published_at for product in products] + listed_times(self.remarks)

    def save(self, path: Path) -> None:
        tracks, track_arrays = pack_tracks(self.tracks)
        description = {
            "advisories": [described(advisory) for advisory in self.advisories],
            "gis": [described(cycle) for cycle in self.gis],
            "remarks": REMARKS_JSON.dump_python(self.remarks, mode="json"),
            "tracks": tracks,
            "warnings": WARNINGS_JSON.dump_python(self.warnings, mode="json"),
            "surge": _SURGE_JSON.dump_python(self.surge, mode="json"),
            "public": PUBLIC_JSON.dump_python(self.public, mode="json"),
            "peak_surge": PEAK_SURGE_JSON.dump_python(self.peak_surge, mode="json"),
            "replies": _REPLIES_JSON.dump_python(self.replies, mode="json"),
        }
        no_rows = np.empty((0, len(THRESHOLDS_KT), len(LEAD_HOURS)), np.int8)
        arrays = {
            "percent": np.concatenate([no_rows, *(advisory.percent for advisory in self.advisories)]),
            "gis": np.array([cycle.probability for cycle in self.gis]),
        }
        save_bundle(path, "set of products", description, arrays | track_arrays)

    @classmethod
    def load(cls, path: Path) -> Self:
        description, arrays = load_bundle(path, "set of products")
        ends = np.cumsum([len(entry["places"]) for entry in description["advisories"]], dtype=int)
        tables = zip(description["advisories"], np.split(arrays["percent"], ends), strict=False)
        cycles = zip(description["gis"], arrays["gis"], strict=True)
        return cls(
            advisories=tuple(Advisory(**restored(entry), percent=percent) for entry, percent in tables),
            gis=tuple(GisCycle(**restored(entry), probability=values) for entry, values in cycles),
            remarks=REMARKS_JSON.validate_python(description["remarks"]),
            tracks=unpack_tracks(description.get("tracks", ()), arrays),
            warnings=WARNINGS_JSON.validate_python(description.get("warnings", ())),
            surge=_SURGE_JSON.validate_python(description.get("surge", ())),
            public=PUBLIC_JSON.validate_python(description.get("public", ())),
            peak_surge=PEAK_SURGE_JSON.validate_python(description.get("peak_surge", ())),
            replies=_REPLIES_JSON.validate_python(description.get("replies", ())),
        )


def distinct_versions(products: Iterable[Issued]) -> tuple[Issued, ...]:
    by_version = {(each.published_at, rank_of(each.advisory), each.storm): each for each in products}
    return tuple(by_version[version] for version in sorted(by_version))


def _distinct_advisories(advisories: Iterable[Advisory]) -> tuple[Advisory, ...]:
    by_version = {(each.order, each.storm): each for each in advisories}
    return tuple(by_version[version] for version in sorted(by_version))


def _finest_cycles(cycles: Iterable[GisCycle]) -> tuple[GisCycle, ...]:
    # The 5 km bands are finer than the half-degree points of the same cycle.
    ranked = sorted(cycles, key=lambda each: (each.cycle, each.published_at, each.source == "gis"))
    return tuple({(each.cycle, each.published_at): each for each in ranked}.values())


def _distinct_tracks(tracks: Iterable[OfficialTrack]) -> tuple[OfficialTrack, ...]:
    # A five-day package has the cone, which a table's rows for the same advisory lack.
    ranked = sorted(tracks, key=lambda each: (each.published_at, serial_of(each.advisory), each.cone is not None))
    return tuple({(each.storm, each.advisory, each.published_at): each for each in ranked}.values())


def described(record: Any) -> dict[str, Any]:
    """A dataclass's fields other than its arrays."""
    values = {each.name: getattr(record, each.name) for each in fields(record)}
    return {name: value for name, value in values.items() if not isinstance(value, np.ndarray)}


def restored(entry: dict[str, Any]) -> dict[str, Any]:
    """Undo what JSON did to the result of ``described``."""
    timed = ("cycle", "published_at", "rewritten_at")
    times = {name: datetime.fromisoformat(entry[name]) for name in timed if entry.get(name)}
    tuples = {name: tuple(value) for name, value in entry.items() if isinstance(value, list)}
    return entry | times | tuples
