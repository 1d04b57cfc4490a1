"""A folder in an S3-compatible object store."""

import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from posixpath import splitext

import pyarrow as pa
from pyarrow import fs

from esot.errors import EsotError
from esot.settings import PublishSettings

_SILENT_SECONDS = 5
_ATTEMPTS = 2
_KEY_VARIABLES = ("AWS_ACCESS_KEY_ID", "AWS_SECRET_ACCESS_KEY", "AWS_SESSION_TOKEN")
_CONTENT_TYPES = {".html": "text/html", ".geojson": "application/geo+json"}


class StoreError(EsotError):
    """The object store did not answer, or refused."""


class Refused(StoreError):
    """The keys may not do this. Other requests may still work."""


class Bucket:
    """Names are relative to the folder of ``publish.url``."""

    def __init__(self, settings: PublishSettings) -> None:
        self._root = str(settings.url).removeprefix("s3://")
        endpoint = settings.endpoint_url or _first_set("AWS_ENDPOINT_URL_S3", "AWS_ENDPOINT_URL")
        self.address = [endpoint, self._root]
        with _explained():
            self._files = fs.S3FileSystem(
                endpoint_override=endpoint and endpoint.rstrip("/"),
                region=settings.region or _first_set("AWS_REGION", "AWS_DEFAULT_REGION"),
                connect_timeout=_SILENT_SECONDS,
                request_timeout=_SILENT_SECONDS,
                retry_strategy=fs.AwsStandardS3RetryStrategy(max_attempts=_ATTEMPTS),
                allow_delayed_open=True,  # a small file then takes one request
                background_writes=True,  # without it, closing after a failed part would publish the earlier parts
            )

    def sizes(self, folder: str) -> dict[str, int]:
        """The bytes of each file under a folder."""
        selector = fs.FileSelector(f"{self._root}/{folder}", allow_not_found=True, recursive=True)
        with _explained():
            found = self._files.get_file_info(selector)
        return {each.path.removeprefix(f"{self._root}/"): each.size for each in found if each.is_file}

    def get(self, name: str) -> bytes:
        with _explained(), self._files.open_input_stream(f"{self._root}/{name}", None) as stream:
            content: bytes = stream.read()
        return content

    def put(self, name: str, content: pa.Buffer | bytes) -> None:
        """The store shows an object only once it is closed, and one write leaves no moment to close it early."""
        kind = _CONTENT_TYPES.get(splitext(name)[1], "application/octet-stream")
        headers = {"Content-Type": kind, "Cache-Control": "no-cache"}  # files change under one name
        with _explained(), self._files.open_output_stream(f"{self._root}/{name}", None, metadata=headers) as stream:
            stream.write(content)

    def remove(self, name: str) -> None:
        """Arrow reads the object's headers first, and afterwards writes a marker for its folder."""
        with _explained():
            self._files.delete_file(f"{self._root}/{name}")


def _first_set(*variables: str) -> str | None:
    return next(filter(None, map(os.environ.get, variables)), None)


@contextmanager
def _explained() -> Iterator[None]:
    try:
        yield
    except (OSError, pa.ArrowException) as error:
        kind = Refused if "ACCESS_DENIED" in str(error) else StoreError
        raise kind(_cause(error)) from None


def _cause(error: Exception) -> str:
    """Some stores repeat the key that they refuse."""
    cause = re.sub(r"^.*?AWS Error ", "", str(error)).rstrip(". ")
    for key in filter(None, map(os.environ.get, _KEY_VARIABLES)):
        cause = cause.replace(key, "***")
    return f"{cause}."
