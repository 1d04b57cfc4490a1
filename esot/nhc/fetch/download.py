"""Which of NHC's files make up a storm, and where they are."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from datetime import UTC, datetime, timedelta
from functools import partial
from pathlib import Path

from esot.clock import utc_text
from esot.errors import FetchError, InputError
from esot.files.archives import unzip
from esot.files.text import decode, read_bytes
from esot.nhc.fetch.client import InvalidDownloadError, NhcClient
from esot.nhc.parse.active import parse_active_storms
from esot.nhc.parse.gis import read_layers
from esot.nhc.parse.hurdat import parse_hurdat
from esot.nhc.parse.text import holds_product, parse_text
from esot.nhc.products import CYCLE, GIS_LAG, ActiveStorm, Advisory, Remarks, Unreadable
from esot.nhc.scan import unreadable
from esot.nhc.storms import Storm, catalogue, storm_by_id

_GIS_FORMS = (("5km", datetime(2017, 4, 19, tzinfo=UTC)), ("halfDeg", datetime(2009, 5, 28, tzinfo=UTC)))
_MISSES_TO_END = 4
_LAST_SERIAL = 150  # the longest-lived Atlantic storms had under 100 advisories
_GIS_PATIENCE = timedelta(days=2)


@dataclass
class Download:
    """The stored files of a storm, and what could not be had."""

    files: list[Path] = field(default_factory=list)
    advisories: list[Advisory] = field(default_factory=list)
    failures: list[Unreadable] = field(default_factory=list)
    gaps: list[str] = field(default_factory=list)

    @property
    def remarks(self) -> Remarks:
        return Remarks(tuple(replace(bad, is_download=True) for bad in self.failures), tuple(self.gaps))


def active_storms(client: NhcClient) -> tuple[ActiveStorm, ...]:
    """What NHC lists now, from CurrentStorms.json or else from the RSS feed."""
    try:
        if (content := client.get("CurrentStorms.json")) is None:
            raise InputError("HTTP 404.")
        return parse_active_storms(decode(content))
    except InputError as error:
        feed = decode(client.get("index-at.xml") or b"")
        if "</rss>" in feed and holds_product(feed):
            products = parse_text(feed, "index-at.xml")
            if not products.remarks.unreadable:
                return tuple(
                    ActiveStorm(a.storm, a.name, a.published_at, a.serial, a.published_at) for a in products.advisories
                )
        elif "</rss>" in feed and "no tropical cyclones" in feed.lower():
            return ()
        raise FetchError(f"{client.url('CurrentStorms.json')}: {error}") from None


def season_storms(client: NhcClient, year: int) -> list[Storm]:
    """A season's storms: from the catalogue, or for a later year by asking for each first advisory."""
    if listed := [storm for storm in catalogue().values() if storm.year == year]:
        last = max(int(storm.id[2:4]) for storm in listed)  # a potential cyclone has a number but may have no track
        return [storm_by_id(f"AL{number:02d}{year}") for number in range(1, last + 1)]
    storms: list[Storm] = []
    for number in range(1, 50):
        storm = f"AL{number:02d}{year}"
        if client.fetch(_text_path(storm, 1), partial(_advisories_of, storm)):
            storms.append(storm_by_id(storm))
        elif number - len(storms) >= _MISSES_TO_END:
            break
    return storms


def download_storm(
    client: NhcClient, storm: Storm, until: datetime | None = None, active: ActiveStorm | None = None
) -> Download:
    """A storm's text and GIS products, up to a time. ``active`` is its entry in NHC's list, if it has one.

    If the server stops answering, the rest comes from the store and the failure is reported.
    """
    download = Download()
    try:
        _add_archived_text(client, storm, until, active, download)
        if active:
            _add_live_text(client, active, download)
        _add_gis(client, storm, until, bool(active), download)
    except FetchError as error:
        download = stored_storm(client, storm, until)
        download.failures.append(Unreadable(str(error), storm.id))
    return download


def stored_storm(client: NhcClient, storm: Storm, until: datetime | None = None) -> Download:
    download = download_storm(client.offline(), storm, until)
    download.gaps.clear()
    return download


def fetch_best_tracks(client: NhcClient) -> Path:
    """The newest Atlantic HURDAT2 release in NHC's folder of them."""
    listing = decode(client.get("data/hurdat/") or b"")
    releases = re.finditer(r"hurdat2-(?:atl-)?1851-(\d{4})-(\d{4})(?:\d\d)?(\d\d)\.txt", listing)
    newest = max(releases, key=lambda name: (name[1], name[3], name[2]), default=None)
    file = newest and client.fetch(f"data/hurdat/{newest[0]}", lambda content: parse_hurdat(decode(content), "it"))
    if not file:
        raise FetchError(f"{client.url('data/hurdat/')} lists no HURDAT2 file. Give one with --best-track.")
    return file


def _text_path(storm: str, serial: int) -> str:
    return f"archive/{storm[4:]}/{storm[:4].lower()}/{storm.lower()}.wndprb.{serial:03d}.shtml"


def _advisories_of(storm: str, content: bytes) -> list[Advisory]:
    products = parse_text(decode(content), "the page")
    for bad in products.remarks.unreadable:
        if bad.storm in (None, storm):
            raise InputError(bad.message.removeprefix("the page: "))
    if not (own := [advisory for advisory in products.advisories if advisory.storm == storm]):
        raise InputError(f"it holds no product of {storm}.")
    return own


def _add_text(download: Download, storm: str, file: Path) -> None:
    download.files.append(file)
    download.advisories += _advisories_of(storm, read_bytes(file))


def _add_archived_text(
    client: NhcClient, storm: Storm, until: datetime | None, active: ActiveStorm | None, download: Download
) -> None:
    for live in sorted((client.raw / "live" / storm.id).glob("*.txt")):
        if client.stored(str(live.relative_to(client.raw))):
            _add_text(download, storm.id, live)
    listed, misses = active.serial if active else None, 0
    for serial in range(1, (listed or _LAST_SERIAL) + 1):
        path, file = _text_path(storm.id, serial), None
        try:
            file = client.fetch(path, partial(_advisories_of, storm.id))
        except InvalidDownloadError as error:
            if not any(advisory.serial == serial for advisory in download.advisories):
                download.failures.append(unreadable(path, str(error)))
        misses = 0 if file else misses + 1
        if file:
            _add_text(download, storm.id, file)
            if until and download.advisories[-1].published_at > until:
                break
        elif misses >= _MISSES_TO_END and not listed and not client.is_offline:
            break


def _add_live_text(client: NhcClient, active: ActiveStorm, download: Download) -> None:
    """The archive can trail the live pages, and keeps one version only. Those pages change, so they are
    read afresh, and stored under the version they hold."""
    if active.serial is None:
        return
    for path in filter(None, (active.path, "index-at.xml")):
        is_held = any(advisory.serial >= active.serial for advisory in download.advisories)
        if is_held and path != active.path:
            break
        try:
            content = client.get(path)
            fresh = _advisories_of(active.storm, content) if content else []
        except InputError:
            continue
        for advisory in fresh:
            if content and advisory.order not in (known.order for known in download.advisories):
                mark = "c" * advisory.is_correction
                name = f"live/{active.storm}/{advisory.number}-{advisory.published_at:%Y%m%dT%H%M}{mark}.txt"
                _add_text(download, active.storm, client.store(name, content))
    held = {advisory.serial for advisory in download.advisories}
    failed = [bad for bad in download.failures if bad.serial == active.serial]
    download.failures = [bad for bad in download.failures if bad not in failed]
    if max(held, default=0) < active.serial:
        lacking = f"NHC lists advisory {active.serial} of {active.storm}, but it could not be fetched."
        message = failed[0].message if failed else lacking
        download.failures.append(Unreadable(message, active.storm, active.serial, active.published_at))


def _add_gis(client: NhcClient, storm: Storm, until: datetime | None, is_live: bool, download: Download) -> None:
    gaps = []
    for cycle in _cycles(storm, download.advisories, until):
        # A watch asks again and again, so it gives up on files that are long overdue.
        source = client.offline() if is_live and until and until - cycle > _GIS_PATIENCE else client
        paths = [
            f"gis/forecast/archive/{cycle:%Y%m%d%H}_wsp_120hr{form}.zip" for form, since in _GIS_FORMS if cycle >= since
        ]
        try:
            files = [file for path in paths if (file := client.stored(path))] or _first(source, paths)
        except InvalidDownloadError as error:
            download.failures.append(unreadable(paths[0], str(error)))
            continue
        download.files += files[:1]
        gaps += [utc_text(cycle)] if paths and not files else []
    if gaps:
        shown = ", ".join(gaps) if len(gaps) < 6 else f"{len(gaps)} cycles from {gaps[0]} to {gaps[-1]}"
        download.gaps.append(f"{storm.title}: no GIS data (a gap, not zero wind) for {shown}.")


def _first(client: NhcClient, paths: Iterable[str]) -> list[Path]:
    for path in paths:
        if file := client.fetch(path, lambda content, name=path: read_layers(unzip(content), name)):  # type: ignore[misc]
            return [file]
    return []


def _cycles(storm: Storm, advisories: list[Advisory], until: datetime | None) -> Iterator[datetime]:
    if advisories:
        cycle, last = min(a.cycle for a in advisories), max(a.cycle for a in advisories)
    elif storm.first_day and storm.last_day:
        cycle, last = storm.first_day, storm.last_day + 3 * CYCLE
    else:
        return
    while cycle <= last and (until is None or cycle + GIS_LAG <= until):
        yield cycle
        cycle += CYCLE
