"""Fetches a storm's public advisories and peak surge KML. No failure of either touches another product."""

from collections.abc import Iterator
from datetime import timedelta
from functools import partial

from esot.errors import InputError
from esot.files.text import decode
from esot.nhc.fetch.found import Download
from esot.nhc.fetch.numbered import NumberedFetcher, Wanted, padded
from esot.nhc.fetch.request import StormRequest
from esot.nhc.fetch.text import LAST_SERIAL, archive_stem
from esot.nhc.numbers import is_intermediate, serial_of
from esot.nhc.parse.peak_surge import read_surge_map
from esot.nhc.parse.public_advisory import parse_public_advisories
from esot.nhc.products import ListedFile

_FIRST_PUBLIC_YEAR = 2010  # of the advisory's present layout
_FIRST_PEAK_SURGE_YEAR = 2020
_WORTH_CATCHING_UP = timedelta(days=2)  # for an active storm


def add_public_advisories(request: StormRequest, download: Download) -> None:
    if request.storm.year < _FIRST_PUBLIC_YEAR:
        return
    storm = request.storm.id
    latest = request.active.public if request.active else None
    fetcher = NumberedFetcher.of(request, download, [latest])
    for number, is_likely in _numbers(fetcher, latest):
        is_issued = not is_intermediate(number) or serial_of(number) not in download.unwarned
        fetcher.add(_public(storm, number, latest), is_likely and is_issued)
    if latest is None and fetcher.last_serial:
        # After a handover the numbers go on, with no text product to show how far.
        for serial in range(fetcher.last_serial + 1, LAST_SERIAL):
            if not fetcher.add(_public(storm, str(serial), None)):
                break
    stored = request.client.stored_like(f"{archive_stem(storm)}.public*.shtml")
    download.files += [file for file in stored if file not in download.files]


def add_peak_surge(request: StormRequest, download: Download) -> None:
    if request.storm.year < _FIRST_PEAK_SURGE_YEAR:
        return
    storm = request.storm.id
    latest = request.active.peak_surge if request.active else None
    fetcher = NumberedFetcher.of(request, download, [latest])
    for number, is_likely in _numbers(fetcher, latest):
        wanted = Wanted("peak_surge", number, peak_surge_path(storm, number), partial(check_peak_surge, storm), latest)
        # It is issued only while some coast is under a watch or warning, and seldom between full advisories.
        is_issued = not is_intermediate(number) and serial_of(number) not in download.unwarned
        fetcher.add(wanted, is_likely and is_issued)


def _numbers(fetcher: NumberedFetcher, latest: ListedFile | None) -> Iterator[tuple[str, bool]]:
    """Each advisory's number, newest first, and whether it is recent enough to ask for."""
    request = fetcher.request
    numbers = [latest.advisory] if latest else []
    numbers += [f"{serial}{letter}" for serial in range(fetcher.last_serial, 0, -1) for letter in ("A", "")]
    for number in dict.fromkeys(numbers):
        due = fetcher.due_at(number)
        yield number, request.active is None or (due is not None and request.now - due <= _WORTH_CATCHING_UP)


def _public(storm: str, number: str, latest: ListedFile | None) -> Wanted:
    return Wanted("public", number, public_path(storm, number), partial(check_public, storm, number), latest)


def public_path(storm: str, number: str) -> str:
    kind = f"public_{number[-1].lower()}" if is_intermediate(number) else "public"
    return f"{archive_stem(storm)}.{kind}.{serial_of(number):03d}.shtml"


def peak_surge_path(storm: str, number: str) -> str:
    return f"gis/peakSurge/{storm}_PeakStormSurge_{padded(number)}adv.kml"


def check_public(storm: str, number: str, content: bytes) -> None:
    """The live page is renewed apart from the list, so it can hold another advisory than the list says."""
    products = parse_public_advisories(decode(content), "the page")
    if products.remarks.unreadable:
        raise InputError(products.remarks.unreadable[0].message.removeprefix("the page: "))
    if (storm, number) not in ((each.storm, each.advisory) for each in products.public):
        raise InputError(f"it does not hold public advisory {number} of {storm}.")


def check_peak_surge(storm: str, content: bytes) -> None:
    held = read_surge_map(content).storm
    if held != storm:
        raise InputError(f"it is of {held}.")
