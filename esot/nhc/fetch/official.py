"""Fetches a storm's five-day packages and surge KML. No failure here touches its wind products."""

import zipfile
from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import datetime
from functools import partial
from pathlib import Path

from esot.clock import HOUR
from esot.downloads.client import InvalidDownloadError
from esot.errors import FetchError, InputError
from esot.files.archives import unzip
from esot.nhc.counties.dating import issue_time, issue_times
from esot.nhc.fetch.found import Download
from esot.nhc.fetch.request import StormRequest
from esot.nhc.numbers import serial_of
from esot.nhc.parse.five_day import has_warning_lines, read_packages
from esot.nhc.parse.surge import read_areas
from esot.nhc.products import ListedFile, Unreadable

_FIRST_YEAR = 2017  # of the surge KML, and of the packages' present layout
_PATIENCE = 2 * HOUR  # these files trail their advisory by about half an hour


def add_official(request: StormRequest, download: Download) -> None:
    """For each advisory that the text or NHC's list shows, and the intermediate one after it."""
    if request.storm.year < _FIRST_YEAR:
        return
    active = request.active
    listed_package = active.package if active else None
    listed_surge = active.surge if active else None
    listed = [each for each in (listed_package, listed_surge) if each]
    times = issue_times(download.advisories, ())
    times |= {each.advisory: each.published_at for each in listed if each.published_at}
    last = max((download.last_serial, *(serial_of(each.advisory) for each in listed)))

    fetcher = _Fetcher(request, download, times, listed_package, listed_surge)
    # Newest first, so that a server that gives out has served what matters most.
    is_next_warned = False
    for serial in range(last, 0, -1):
        package = fetcher.package(str(serial))
        is_warned = package is not None and _has_warnings(package)
        # NHC issues intermediate advisories and surge warnings only while some coast is under a watch or warning.
        may_be_warned = is_warned or package is None
        fetcher.surge(str(serial), is_likely=may_be_warned)
        between = fetcher.package(f"{serial}A", is_likely=may_be_warned or is_next_warned)
        fetcher.surge(f"{serial}A", is_likely=between is not None)
        is_next_warned = is_warned


def _has_warnings(package: Path) -> bool:
    with zipfile.ZipFile(package) as archive:
        return has_warning_lines(archive.namelist())


@dataclass
class _Fetcher:
    """Adds files to a download. Once the server has stopped answering, it serves the store alone."""

    request: StormRequest
    download: Download
    times: dict[str, datetime]
    listed_package: ListedFile | None
    listed_surge: ListedFile | None

    def package(self, number: str, is_likely: bool = True) -> Path | None:
        path = f"gis/forecast/archive/{self.request.storm.id.lower()}_5day_{_padded(number)}.zip"
        check = partial(_check_package, self.request.storm.id, number)
        return self._add("track", number, path, check, self.listed_package, is_likely)

    def surge(self, number: str, is_likely: bool) -> Path | None:
        path = f"storm_graphics/api/{self.request.storm.id}_WatchWarningSS_{_padded(number)}adv.kml"
        return self._add("surge", number, path, read_areas, self.listed_surge, is_likely)

    def _add(
        self,
        product: str,
        number: str,
        path: str,
        check: Callable[[bytes], object],
        listed: ListedFile | None,
        is_likely: bool,
    ) -> Path | None:
        due = issue_time(number, self.times)
        is_listed = listed is not None and listed.advisory == number
        is_expected = is_likely and (due is None or self.request.may_be_out(due))
        file = self.request.client.stored(path)
        if file is None and (is_listed or is_expected):
            address = listed.path if listed and is_listed else None
            try:
                file = self._fetch(path, address, check, due, is_listed)
            except FetchError as error:
                storm = self.request.storm.id
                failure = Unreadable(str(error), storm, serial_of(number), due, product=product, advisory=number)
                self._report(failure, error)
        if file:
            self.download.files.append(file)
        return file

    def _fetch(
        self, path: str, address: str | None, check: Callable[[bytes], object], due: datetime | None, is_listed: bool
    ) -> Path | None:
        """The file is stored under ``path``, whose name tells its storm and advisory, wherever it came from."""
        client = self.request.client
        if not is_listed or client.is_offline:
            # An advisory that nothing dates is older than all that are at hand.
            overdue_at = due + _PATIENCE if due else self.request.now - _PATIENCE
            return self.request.fetch(path, check, overdue_at)
        file = client.fetch(path, check, address)
        if file is None:
            raise InvalidDownloadError(f"NHC lists {client.url(address or path)}, but it is not there.")
        return file

    def _report(self, failure: Unreadable, error: FetchError) -> None:
        self.download.failures.append(failure)
        if not isinstance(error, InvalidDownloadError):
            self.request = replace(self.request, client=self.request.client.offline())


def _check_package(storm: str, number: str, content: bytes) -> None:
    held = [(each.track.storm, each.track.advisory) for each in read_packages(unzip(content), "")]
    if held != [(storm, number)]:
        raise InputError(f"it holds advisory {held[0][1]} of {held[0][0]}.")


def _padded(number: str) -> str:
    """Like 011A."""
    letter = number.lstrip("0123456789")
    return f"{serial_of(number):03d}{letter}"
