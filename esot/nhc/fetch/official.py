"""Fetches a storm's five-day packages and surge KML. No failure here touches its wind products."""

import zipfile
from functools import partial
from pathlib import Path

from esot.errors import InputError
from esot.files.archives import unzip
from esot.nhc.fetch.found import Download
from esot.nhc.fetch.numbered import NumberedFetcher, Wanted, padded
from esot.nhc.fetch.request import StormRequest
from esot.nhc.parse.five_day import has_warning_lines, read_packages
from esot.nhc.parse.surge import read_areas

_FIRST_YEAR = 2017  # of the surge KML, and of the packages' present layout


def add_official(request: StormRequest, download: Download) -> None:
    """For each advisory that the text or NHC's list shows, and the intermediate one after it."""
    if request.storm.year < _FIRST_YEAR:
        return
    active = request.active
    fetcher = NumberedFetcher.of(request, download, (active.package, active.surge) if active else ())
    # Newest first, so that a server that gives out has served what matters most.
    is_next_warned = False
    for serial in range(fetcher.last_serial, 0, -1):
        package = fetcher.add(_package(request, str(serial)))
        is_warned = package is not None and _has_warnings(package)
        if package and not is_warned:
            download.unwarned.add(serial)
        # NHC issues intermediate advisories and surge warnings only while some coast is under a watch or warning.
        may_be_warned = is_warned or package is None
        fetcher.add(_surge(request, str(serial)), is_likely=may_be_warned)
        between = fetcher.add(_package(request, f"{serial}A"), is_likely=may_be_warned or is_next_warned)
        fetcher.add(_surge(request, f"{serial}A"), is_likely=between is not None)
        is_next_warned = is_warned


def _package(request: StormRequest, number: str) -> Wanted:
    path = f"gis/forecast/archive/{request.storm.id.lower()}_5day_{padded(number)}.zip"
    check = partial(_check_package, request.storm.id, number)
    return Wanted("track", number, path, check, request.active.package if request.active else None)


def _surge(request: StormRequest, number: str) -> Wanted:
    path = f"storm_graphics/api/{request.storm.id}_WatchWarningSS_{padded(number)}adv.kml"
    return Wanted("surge", number, path, read_areas, request.active.surge if request.active else None)


def _has_warnings(package: Path) -> bool:
    with zipfile.ZipFile(package) as archive:
        return has_warning_lines(archive.namelist())


def _check_package(storm: str, number: str, content: bytes) -> None:
    held = [(each.storm, each.advisory) for each in read_packages(unzip(content), "")]
    if held != [(storm, number)]:
        raise InputError(f"it holds advisory {held[0][1]} of {held[0][0]}.")
