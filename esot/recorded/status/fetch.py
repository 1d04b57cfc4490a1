"""Gets a status list from a file, a web address or FEMA. The source is a secret, so no error repeats it."""

import re
import time
from collections.abc import Collection
from dataclasses import dataclass
from datetime import UTC, datetime
from functools import partial
from pathlib import Path
from urllib.parse import urlsplit

from esot import limits
from esot.downloads.client import Bounds, Client
from esot.downloads.secret_logs import unlogged
from esot.errors import FetchError, InputError
from esot.files.text import read_bytes
from esot.recorded.status import arcgis
from esot.settings import RecordSettings
from esot.settings.section import require_web_address

FEMA_LAYER = "https://gis.fema.gov/arcgis/rest/services/NSS/OpenShelters/FeatureServer/0"
_FEMA_QUERY = (
    "query?orderByFields=shelter_id&outFields=shelter_id,shelter_name,address,city,state,shelter_status,"
    "evacuation_capacity,total_population,latitude,longitude"
)
_TIMEOUTS_PER_LIST = 12  # advice waits for all of its pages
# The client's own words for a failure. Its other messages quote parts of the address.
_SAFE_CAUSES = re.compile(r"HTTP \d{3}\b|timed out|the connection failed or was cut|larger than the limit of \d+ MB")


@dataclass(frozen=True)
class Fetched:
    """``saved_at`` is known of a file alone."""

    content: bytes
    saved_at: datetime | None = None


def is_remote(source: str) -> bool:
    return source.casefold() == "fema" or "://" in source


def from_anywhere(source: str) -> str:
    """The same source for a worker that starts in another folder. A file need not be there yet."""
    return source if is_remote(source) else str(Path(source).absolute())


def fetch_list(source: str, settings: RecordSettings, is_offline: bool = False) -> Fetched:
    """An error's text is a cause that lacks its subject, like 'HTTP 503'."""
    if not is_remote(source):
        return _read_file(Path(source))
    if is_offline:
        raise FetchError("it is on the web, and --offline forbids asking for it")
    address = f"{FEMA_LAYER}/{_FEMA_QUERY}" if source.casefold() == "fema" else source
    deadline = time.monotonic() + _TIMEOUTS_PER_LIST * settings.timeout_seconds
    get = partial(_get, _client(address, settings), deadline)
    with unlogged():
        if arcgis.is_layer(address):
            return Fetched(arcgis.whole_layer(address, get, _named_columns(settings)))
        content = get(address)
    arcgis.refuse_error(content)
    return Fetched(content)


def _named_columns(settings: RecordSettings) -> Collection[str]:
    return [*settings.columns.values(), *settings.where]


def _read_file(path: Path) -> Fetched:
    try:
        content = read_bytes(path, limits.TABLE_BYTES)
        return Fetched(content, datetime.fromtimestamp(path.stat().st_mtime, UTC))
    except InputError as error:
        cause = str(error).removeprefix(f"{path}: ").removeprefix("cannot be read: ").rstrip(".")
    except OSError:
        cause = "the file was removed while it was read"
    # Raised out here, so that no traceback shows the error that names the file.
    raise InputError(cause)


@dataclass(frozen=True)
class _Server:
    base_url: str
    timeout_seconds: float
    attempts: int
    pause_seconds: float


def _client(address: str, settings: RecordSettings) -> Client:
    try:
        require_web_address(address.replace(" ", "%20"))
    except ValueError:
        raise InputError("its address should start with http:// or https:// and a server's name") from None
    parts = urlsplit(address)
    root = f"{parts.scheme}://{parts.netloc}"
    server = _Server(root, settings.timeout_seconds, settings.attempts, settings.pause_seconds)
    bounds = Bounds(limits.FILE_BYTES, timeouts_per_reply=3, longest_wait_seconds=settings.timeout_seconds)
    return Client(Path(), server, bounds=bounds)  # only its ``get`` is used, which stores nothing


def _get(client: Client, deadline: float, address: str) -> bytes:
    if time.monotonic() > deadline:
        raise FetchError("its pages take too long to come. Narrow it with where=, or raise record.timeout_seconds")
    parts = urlsplit(address)
    path = parts.path.removeprefix("/") + (f"?{parts.query}" if parts.query else "")
    try:
        content = client.get(path)
        if content is not None:
            return content
        cause = "HTTP 404"
    except (FetchError, ValueError) as error:  # urllib3 raises the second for some misspelt hosts
        cause = _safe_cause(str(error).removeprefix(client.url(path)))
    raise FetchError(cause)


def _safe_cause(message: str) -> str:
    if known := _SAFE_CAUSES.search(message):
        return known[0]
    return "the server's certificate was not accepted" if "SSL" in message else "the request failed"
