"""What can be asked of NHC: its storms, a storm's files, and the best tracks."""

import re
from datetime import datetime
from pathlib import Path

from esot.downloads.client import Client
from esot.errors import FetchError
from esot.files.text import decode
from esot.nhc.fetch.found import Download
from esot.nhc.fetch.gis import add_gis
from esot.nhc.fetch.listing import active_storms
from esot.nhc.fetch.official import add_official
from esot.nhc.fetch.request import StormRequest
from esot.nhc.fetch.seasons import season_storms, storm_named
from esot.nhc.fetch.text import add_text
from esot.nhc.fetch.versions import Versions
from esot.nhc.fetch.water import add_peak_surge, add_public_advisories
from esot.nhc.parse.hurdat import parse_hurdat
from esot.nhc.products import ActiveStorm, Unreadable
from esot.nhc.storms import Storm

__all__ = [
    "Download",
    "active_storms",
    "download_storm",
    "fetch_best_tracks",
    "season_storms",
    "stored_storm",
    "storm_named",
]

# The text comes first, because it tells which cycles and advisories there are.
_STEPS = (add_text, add_gis, add_official, add_public_advisories, add_peak_surge)
_BEST_TRACKS = "data/hurdat/"
_RELEASE = re.compile(r"hurdat2-(?:atl-)?1851-(?P<season>\d{4})-(?P<day>\d{4})(?:\d\d)?(?P<year>\d\d)\.txt")


def download_storm(
    client: Client, storm: Storm, until: datetime | None = None, active: ActiveStorm | None = None
) -> Download:
    """A storm's products up to a time. ``active`` is its entry in NHC's list, if it has one.

    An active storm keeps whatever NHC serves, even if it carries a time a little after ``until``.
    If the server stops answering, the rest comes from the store and the failure is reported.
    """
    request = StormRequest(client, storm, until, active)
    download = Download()
    try:
        for step in _STEPS:
            step(request, download)
        download.files += Versions(request).rewrites()
    except FetchError as error:
        download = stored_storm(client, storm, until)
        download.failures.append(Unreadable(str(error), storm.id))
    if active:
        download.gaps += active.notices
    if active and active.is_handed_over:  # only its public advisories go on, so nothing else can be lacking
        download.gaps += [bad.message for bad in download.failures if bad.product != "public"]
        download.failures = [bad for bad in download.failures if bad.product == "public"]
    return download


def stored_storm(client: Client, storm: Storm, until: datetime | None = None) -> Download:
    download = download_storm(client.offline(), storm, until)
    download.gaps.clear()
    return download


def fetch_best_tracks(client: Client) -> Path:
    """The newest Atlantic HURDAT2 release in NHC's folder of them."""
    listing = decode(client.get(_BEST_TRACKS) or b"")
    releases = list(_RELEASE.finditer(listing))
    if releases:
        newest = max(releases, key=lambda name: (name["season"], name["year"], name["day"]))
        file = client.fetch(_BEST_TRACKS + newest[0], lambda content: parse_hurdat(decode(content), "it"))
        if file:
            return file
    raise FetchError(f"{client.url(_BEST_TRACKS)} lists no HURDAT2 file. Give one with --best-track.")
