"""Fetches a storm's text products, from the archive and from its live pages."""

from datetime import datetime
from functools import partial
from pathlib import Path

from esot.clock import HOUR
from esot.downloads.client import Client, InvalidDownloadError
from esot.errors import InputError
from esot.files.text import decode, read_bytes
from esot.nhc.fetch.found import Download
from esot.nhc.fetch.request import StormRequest
from esot.nhc.fetch.versions import Versions
from esot.nhc.parse.text import parse_text
from esot.nhc.products import CYCLE, ActiveStorm, Advisory, Unreadable
from esot.nhc.scan import unreadable

FEED = "index-at.xml"
MISSES_TO_END = 4
LAST_SERIAL = 150  # the longest-lived Atlantic storms had under 100 advisories

_PATIENCE = 24 * HOUR


def add_text(request: StormRequest, download: Download) -> None:
    for file in stored_live_pages(request.client, request.storm.id):
        _add(download, request.storm.id, file)
    _add_archived(request, download)
    if request.active and request.active.serial is not None:
        _add_live(request, request.active, request.active.serial, download)


def archive_path(storm: str, serial: int) -> str:
    return f"{archive_stem(storm)}.wndprb.{serial:03d}.shtml"


def archive_stem(storm: str) -> str:
    return f"archive/{storm[4:]}/{storm[:4].lower()}/{storm.lower()}"


def stored_live_pages(client: Client, storm: str) -> list[Path]:
    return client.stored_like(f"live/{storm}/*.txt")


def advisories_of(storm: str, content: bytes) -> list[Advisory]:
    """The storm's products on a page; an error if one is damaged, or there is none."""
    products = parse_text(decode(content), "the page")
    damaged = [bad for bad in products.remarks.unreadable if bad.storm in (None, storm)]
    if damaged:
        raise InputError(damaged[0].message.removeprefix("the page: "))
    own = [advisory for advisory in products.advisories if advisory.storm == storm]
    if not own:
        raise InputError(f"it holds no product of {storm}.")
    return own


def _add(download: Download, storm: str, file: Path) -> None:
    download.files.append(file)
    download.advisories += advisories_of(storm, read_bytes(file))


def _add_archived(request: StormRequest, download: Download) -> None:
    """Up to the advisory that NHC lists, or else until several in a row are missing."""
    storm = request.storm.id
    listed = request.active.serial if request.active else None
    is_end_unknown = not listed and not request.client.is_offline
    misses = 0
    for serial in range(1, (listed or LAST_SERIAL) + 1):
        file = _archived(request, serial, download)
        if file:
            misses = 0
            _add(download, storm, file)
            if not request.may_be_out(download.advisories[-1].published_at):
                break
        else:
            misses += 1
            if is_end_unknown and misses >= MISSES_TO_END:
                break


def _archived(request: StormRequest, serial: int, download: Download) -> Path | None:
    path = archive_path(request.storm.id, serial)
    try:
        return request.fetch(path, partial(advisories_of, request.storm.id), _overdue_at(request.active, serial))
    except InvalidDownloadError as error:
        is_held = any(advisory.serial == serial for advisory in download.advisories)
        if not is_held:
            download.failures.append(unreadable(path, str(error)))
        return None


def _overdue_at(active: ActiveStorm | None, serial: int) -> datetime | None:
    """Only an advisory that has a successor is ever given up on."""
    if active is None or active.serial is None or active.published_at is None or serial >= active.serial:
        return None
    due = active.published_at - (active.serial - serial) * CYCLE
    return due + _PATIENCE


def _add_live(request: StormRequest, active: ActiveStorm, listed: int, download: Download) -> None:
    """The archive can trail the live pages, and keeps one version only."""
    if active.path:
        _add_live_page(request, active.path, download, active.table_updated_at)
    if download.last_serial < listed:
        _add_live_page(request, FEED, download)

    failed = [bad for bad in download.failures if bad.serial == listed]
    download.failures = [bad for bad in download.failures if bad not in failed]
    if download.last_serial < listed:
        lacking = f"NHC lists advisory {listed} of {active.storm}, but it could not be fetched."
        message = failed[0].message if failed else lacking
        download.failures.append(Unreadable(message, active.storm, listed, active.published_at))


def _add_live_page(request: StormRequest, path: str, download: Download, updated_at: datetime | None = None) -> None:
    """The page changes, so it is read afresh, and stored under the version that it holds."""
    client = request.client
    storm = request.storm.id
    content = client.get(path)
    if not content:
        return
    try:
        fresh = advisories_of(storm, content)
    except InputError:
        return  # the caller reports an advisory that is still lacking
    for advisory in fresh:
        held = [known for known in download.advisories if known.order == advisory.order]
        if held and updated_at:
            _keep_if_rewritten(request, held[-1], advisory, content, updated_at)
        elif not held:
            mark = "c" if advisory.is_correction else ""
            name = f"live/{storm}/{advisory.number}-{advisory.published_at:%Y%m%dT%H%M}{mark}.txt"
            _add(download, storm, client.store(name, content))


def _keep_if_rewritten(request: StormRequest, first: Advisory, fresh: Advisory, page: bytes, at: datetime) -> None:
    """Other chances under the same heading are a correction that does not say so."""
    versions = Versions(request)
    path = archive_path(fresh.storm, fresh.serial)
    rewrite = versions.latest_rewrite(path)
    held = advisories_of(fresh.storm, read_bytes(rewrite))[-1] if rewrite else first
    if (held.places, held.percent.tobytes()) != (fresh.places, fresh.percent.tobytes()):
        versions.keep(path, page, at)
