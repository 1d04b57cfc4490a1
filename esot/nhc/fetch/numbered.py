"""Fetches products that go by an advisory's number. A failure is reported, and touches no other product."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from datetime import datetime
from pathlib import Path

from esot.clock import HOUR
from esot.downloads.client import InvalidDownloadError
from esot.errors import FetchError
from esot.nhc.counties.dating import issue_time, issue_times
from esot.nhc.fetch.found import Download
from esot.nhc.fetch.request import StormRequest
from esot.nhc.fetch.versions import Versions
from esot.nhc.numbers import serial_of
from esot.nhc.products import ListedFile, Unreadable

_PATIENCE = 2 * HOUR  # these files trail their advisory by about half an hour


@dataclass(frozen=True)
class Wanted:
    """One advisory's file. It is stored under ``path``, its place in the archive, wherever it came from.

    ``product`` is as in ``Unreadable``. ``latest`` is what NHC lists of that product, whichever advisory it is of.
    """

    product: str
    number: str
    path: str
    check: Callable[[bytes], object]
    latest: ListedFile | None

    @property
    def listed(self) -> ListedFile | None:
        return self.latest if self.latest and self.latest.advisory == self.number else None


@dataclass
class NumberedFetcher:
    """Adds files to a download. Once the server has stopped answering, it serves the store alone."""

    request: StormRequest
    download: Download
    times: dict[str, datetime]
    last_serial: int

    @classmethod
    def of(cls, request: StormRequest, download: Download, latest: Iterable[ListedFile | None]) -> "NumberedFetcher":
        """For the advisories that the text shows, and the ``latest`` files in NHC's list."""
        listed = [each for each in latest if each]
        times = issue_times(download.advisories, ())
        times |= {each.advisory: each.published_at for each in listed if each.published_at}
        last_serial = max((download.last_serial, *(serial_of(each.advisory) for each in listed)))
        return cls(request, download, times, last_serial)

    def due_at(self, number: str) -> datetime | None:
        return issue_time(number, self.times)

    def add(self, wanted: Wanted, is_likely: bool = True) -> Path | None:
        due = self.due_at(wanted.number)
        is_expected = is_likely and (due is None or self.request.may_be_out(due))
        file = self.request.client.stored(wanted.path)
        try:
            if file and wanted.listed:
                Versions(self.request).refresh(file, wanted.path, wanted.check, wanted.listed)
            elif file is None and (wanted.listed or is_expected):
                file = self._fetch(wanted, due)
        except FetchError as error:
            self._report(wanted, due, error)
        if file:
            self.download.files.append(file)
        return file

    def _fetch(self, wanted: Wanted, due: datetime | None) -> Path | None:
        client = self.request.client
        if wanted.listed is None or client.is_offline:
            # An advisory that nothing dates is older than all that are at hand.
            overdue_at = due + _PATIENCE if due else self.request.now - _PATIENCE
            return self.request.fetch(wanted.path, wanted.check, overdue_at)
        file = Versions(self.request).fetch_first(wanted.path, wanted.check, wanted.listed)
        if file is None:
            raise InvalidDownloadError(
                f"NHC lists {client.url(wanted.listed.path or wanted.path)}, but it is not there."
            )
        return file

    def _report(self, wanted: Wanted, due: datetime | None, error: FetchError) -> None:
        storm = self.request.storm.id
        number = wanted.number
        failure = Unreadable(str(error), storm, serial_of(number), due, product=wanted.product, advisory=number)
        self.download.failures.append(failure)
        if not isinstance(error, InvalidDownloadError):
            self.request = replace(self.request, client=self.request.client.offline())


def padded(number: str) -> str:
    """Like 011A."""
    letter = number.lstrip("0123456789")
    return f"{serial_of(number):03d}{letter}"
