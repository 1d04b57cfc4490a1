"""HTTP to a public service, and the checksummed store of what it sent."""

import hashlib
import time
from collections.abc import Callable
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from pathlib import Path
from typing import Protocol

import requests
import tenacity

from esot import __version__, limits
from esot.clock import to_utc
from esot.errors import FetchError, InputError
from esot.files.atomic import write_whole
from esot.files.digests import file_digest

_LONGEST_WAIT_SECONDS = 120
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


class _TransientError(FetchError):
    def __init__(self, message: str, wait_seconds: float = 0) -> None:
        super().__init__(message)
        self.wait_seconds = wait_seconds


class Client:
    """Fetches paths under the service's ``base_url``, at a polite rate. Offline, it serves only what is stored."""

    def __init__(self, raw: Path, settings: Service, is_offline: bool = False) -> None:
        self.raw = raw
        self.is_offline = is_offline
        self._settings = settings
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
        deadline = time.monotonic() + 10 * self._settings.timeout_seconds
        try:
            with self._session.get(url, timeout=self._settings.timeout_seconds, stream=True) as response:
                if response.status_code == 404:
                    return None
                _check_status(url, response)
                return _body(url, response, deadline)
        except requests.exceptions.SSLError as error:
            raise FetchError(f"{url}: {error}") from None
        except (requests.ConnectionError, requests.Timeout, requests.exceptions.ChunkedEncodingError) as error:
            cause = "timed out" if isinstance(error, requests.Timeout) else "the connection failed or was cut"
            raise _TransientError(f"{url}: {cause}") from None
        except requests.RequestException as error:
            raise FetchError(f"{url}: {error}") from None
        finally:
            self._next_request = time.monotonic() + self._settings.pause_seconds

    def stored(self, path: str) -> Path | None:
        """The stored file, if it still matches its checksum."""
        file = self.raw / path
        checksum = self.raw / f"{path}.sha256"
        if not (file.exists() and checksum.exists()):
            return None
        is_whole = checksum.read_bytes()[:64] == file_digest(file).encode()
        return file if is_whole else None

    def store(self, path: str, content: bytes) -> Path:
        file = self.raw / path
        write_whole(self.raw / f"{path}.sha256", f"{hashlib.sha256(content).hexdigest()}  {file.name}\n")
        write_whole(file, content)
        return file

    def fetch(self, path: str, validate: Callable[[bytes], object], address: str | None = None) -> Path | None:
        """A file that never changes, downloaded at most once. None means that the service has no such file.

        ``validate`` raises InputError to keep bad bytes out of the store. ``address`` is where the service has
        the file, if not at ``path``.
        """
        file = self.stored(path)
        if file or self.is_offline:
            return file
        address = address or path
        content = self.get(address)
        if content is None:
            return None
        try:
            validate(content)
        except InputError as error:
            raise InvalidDownloadError(f"{self.url(address)}: {error}") from None
        return self.store(path, content)


class InvalidDownloadError(FetchError):
    """The server answered, with something other than the product."""


def _check_status(url: str, response: requests.Response) -> None:
    status = response.status_code
    if status == 429 or status >= 500:
        wait = _seconds_asked(response.headers.get("Retry-After", ""))
        if wait > _LONGEST_WAIT_SECONDS:
            raise FetchError(f"{url}: HTTP {status}, and the server asks for {wait:.0f} s of peace.")
        raise _TransientError(f"{url}: HTTP {status}", wait)
    if status != 200:
        raise FetchError(f"{url}: HTTP {status}.")


def _body(url: str, response: requests.Response, deadline: float) -> bytes:
    body = bytearray()
    for chunk in response.iter_content(2**16):
        body += chunk
        if len(body) > limits.FILE_BYTES:
            raise FetchError(f"{url}: larger than the limit of {limits.FILE_BYTES // 2**20} MB.")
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
