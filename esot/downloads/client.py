"""HTTP to a public service, with what it sent kept in the raw store."""

import time
from collections.abc import Callable
from dataclasses import dataclass
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from pathlib import Path
from typing import Protocol

import requests
import tenacity
import urllib3

from esot import __version__, limits
from esot.clock import to_utc
from esot.downloads.store import is_whole, store_whole
from esot.errors import FetchError, InputError

_LONGEST_BACK_OFF_SECONDS = 60


class Service(Protocol):
    """A section of the settings that says where a service is, and how patient to be with it."""

    @property
    def base_url(self) -> str: ...
    @property
    def timeout_seconds(self) -> float: ...
    @property
    def attempts(self) -> int: ...
    @property
    def pause_seconds(self) -> float: ...


@dataclass(frozen=True)
class Bounds:
    """A reply may take as long as ``timeouts_per_reply`` time-outs. A server may ask for a wait up to the longest."""

    most_bytes: int = limits.FILE_BYTES
    timeouts_per_reply: int = 10
    longest_wait_seconds: float = 120


class _TransientError(FetchError):
    def __init__(self, message: str, wait_seconds: float = 0) -> None:
        super().__init__(message)
        self.wait_seconds = wait_seconds


class Client:
    """Fetches paths under the service's ``base_url``, at a polite rate. Offline, it serves only what is stored."""

    def __init__(self, raw: Path, settings: Service, is_offline: bool = False, bounds: Bounds | None = None) -> None:
        self.raw = raw
        self.is_offline = is_offline
        self._settings = settings
        self._bounds = bounds or Bounds()
        self._session = requests.Session()
        self._session.headers["User-Agent"] = f"esot/{__version__} (hurricane shelter decision support)"
        self._next_request = 0.0

    def offline(self) -> "Client":
        return Client(self.raw, self._settings, is_offline=True)

    def url(self, path: str) -> str:
        return f"{self._settings.base_url.rstrip('/')}/{path}"

    def get(self, path: str) -> bytes | None:
        """The body, or None for a 404."""
        if self.is_offline:
            raise FetchError(f"{self.url(path)} cannot be fetched with --offline.")

        def wait(state: tenacity.RetryCallState) -> float:
            error = state.outcome.exception() if state.outcome else None
            asked = error.wait_seconds if isinstance(error, _TransientError) else 0
            back_off = self._settings.pause_seconds * 2 ** (state.attempt_number + 1)
            return max(asked, min(back_off, _LONGEST_BACK_OFF_SECONDS))

        retrying = tenacity.Retrying(
            retry=tenacity.retry_if_exception_type(_TransientError),
            stop=tenacity.stop_after_attempt(self._settings.attempts),
            wait=wait,
            reraise=True,
        )
        try:
            return retrying(self._get_once, self.url(path))
        except _TransientError as error:
            raise FetchError(f"{error} (tried {self._settings.attempts} times).") from None

    def _get_once(self, url: str) -> bytes | None:
        time.sleep(max(0, self._next_request - time.monotonic()))
        deadline = time.monotonic() + self._bounds.timeouts_per_reply * self._settings.timeout_seconds
        try:
            with self._session.get(url, timeout=self._settings.timeout_seconds, stream=True) as response:
                if response.status_code == 404:
                    return None
                _check_status(url, response, self._bounds)
                return _body(url, response, deadline, self._bounds)
        except requests.exceptions.SSLError as error:
            raise FetchError(f"{url}: {error}") from None
        except (requests.Timeout, urllib3.exceptions.TimeoutError):
            raise _TransientError(f"{url}: timed out") from None
        except (requests.ConnectionError, urllib3.exceptions.HTTPError):
            raise _TransientError(f"{url}: the connection failed or was cut") from None
        except requests.RequestException as error:
            raise FetchError(f"{url}: {error}") from None
        finally:
            self._next_request = time.monotonic() + self._settings.pause_seconds

    def stored(self, path: str) -> Path | None:
        """The stored file, if it still matches its checksum."""
        file = self.raw / path
        return file if is_whole(file) else None

    def stored_like(self, pattern: str) -> list[Path]:
        return [file for file in sorted(self.raw.glob(pattern)) if is_whole(file)]

    def store(self, path: str, content: bytes) -> Path:
        store_whole(self.raw / path, content)
        return self.raw / path

    def fetch(self, path: str, validate: Callable[[bytes], object], address: str | None = None) -> Path | None:
        """A file that never changes, downloaded at most once. None means that the service has no such file.

        ``validate`` raises InputError to keep bad bytes out of the store. ``address`` is where the service has
        the file, if not at ``path``.
        """
        file = self.stored(path)
        if file or self.is_offline:
            return file
        content = self.get_valid(address or path, validate)
        return None if content is None else self.store(path, content)

    def get_valid(self, path: str, validate: Callable[[bytes], object]) -> bytes | None:
        content = self.get(path)
        try:
            if content is not None:
                validate(content)
        except InputError as error:
            raise InvalidDownloadError(f"{self.url(path)}: {error}") from None
        return content


class InvalidDownloadError(FetchError):
    """The server answered, with something other than the product."""


def _check_status(url: str, response: requests.Response, bounds: Bounds) -> None:
    status = response.status_code
    if status == 429 or status >= 500:
        wait = _seconds_asked(response.headers.get("Retry-After", ""))
        if wait > bounds.longest_wait_seconds:
            raise FetchError(f"{url}: HTTP {status}, and the server asks for {wait:.0f} s of peace.")
        raise _TransientError(f"{url}: HTTP {status}", wait)
    if status != 200:
        raise FetchError(f"{url}: HTTP {status}.")


def _body(url: str, response: requests.Response, deadline: float, bounds: Bounds) -> bytes:
    body = bytearray()
    # This gives whatever has come. Waiting for whole chunks would let a trickle outlast the deadline.
    while chunk := response.raw.read1(2**16, decode_content=True):
        body += chunk
        if len(body) > bounds.most_bytes:
            raise FetchError(f"{url}: larger than the limit of {bounds.most_bytes // 2**20} MB.")
        if time.monotonic() > deadline:
            raise requests.Timeout
    return bytes(body)


def _seconds_asked(retry_after: str) -> float:
    if retry_after.strip().isdigit():
        return float(retry_after)
    try:
        until = to_utc(parsedate_to_datetime(retry_after))
    except ValueError:
        return 0
    return max(0, (until - datetime.now(UTC)).total_seconds())
