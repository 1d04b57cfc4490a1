"""One trial of each kind of address that is used at NHC. Each file is read, since an error page can come as a 200."""

from collections.abc import Callable
from functools import partial

from esot.downloads.client import Client
from esot.errors import FetchError, InputError
from esot.files.archives import unzip
from esot.files.text import decode
from esot.nhc.fetch.download import fetch_best_tracks
from esot.nhc.fetch.text import FEED, advisories_of, archive_path
from esot.nhc.fetch.water import check_peak_surge, check_public, peak_surge_path, public_path
from esot.nhc.parse.active import parse_active_storms
from esot.nhc.parse.feed import feed_storms
from esot.nhc.parse.five_day import read_packages
from esot.nhc.parse.gis import read_layers
from esot.nhc.parse.surge import read_areas

LIST = "CurrentStorms.json"
# Before a season there is no storm to ask about, so the archives are asked for Dorian's advisory 40.
_STORM = "AL052019"
TEXT = archive_path(_STORM, 40)
GIS = "gis/forecast/archive/2019090306_wsp_120hr5km.zip"
PACKAGE = "gis/forecast/archive/al052019_5day_040.zip"
SURGE = "storm_graphics/api/AL052019_WatchWarningSS_040adv.kml"
PUBLIC = public_path(_STORM, "40")
# Dorian had no peak surge forecast, so this is Idalia's.
_LATER_STORM = "AL102023"
PEAK_SURGE = peak_surge_path(_LATER_STORM, "11")


def _try(path: str, read: Callable[[bytes], object], client: Client) -> str:
    content = client.get(path)
    if content is None:
        raise FetchError(f"{client.url(path)}: HTTP 404.")
    try:
        read(content)
    except InputError as error:
        raise FetchError(f"{client.url(path)}: {error}") from None
    return client.url(path)


def _read_feed(content: bytes) -> None:
    if feed_storms(decode(content)) is None:
        raise InputError("it is not a whole feed of Atlantic storms.")


def _try_best_tracks(client: Client) -> str:
    return client.url(fetch_best_tracks(client).relative_to(client.raw).as_posix())


# Each returns the address that worked, or raises FetchError. The client's store should be empty.
TRIALS: dict[str, Callable[[Client], str]] = {
    "list of storms": partial(_try, LIST, lambda content: parse_active_storms(decode(content))),
    "feed": partial(_try, FEED, _read_feed),
    "text archive": partial(_try, TEXT, partial(advisories_of, _STORM)),
    "GIS archive": partial(_try, GIS, lambda content: read_layers(unzip(content), GIS)),
    "five-day package": partial(_try, PACKAGE, lambda content: read_packages(unzip(content), PACKAGE)),
    "surge KML": partial(_try, SURGE, read_areas),
    "public advisory": partial(_try, PUBLIC, partial(check_public, _STORM, "40")),
    "peak surge KML": partial(_try, PEAK_SURGE, partial(check_peak_surge, _LATER_STORM)),
    "best tracks": _try_best_tracks,
}
