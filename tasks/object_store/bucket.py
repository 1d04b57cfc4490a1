"""A folder in an S3-compatible object store."""

import mimetypes
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager

import pyarrow as pa
from pyarrow import fs

from esot.errors import EsotError
from esot.settings import PublishSettings

_SILENT_SECONDS = 5
_ATTEMPTS = 2
_KEY_VARIABLES = ("AWS_ACCESS_KEY_ID", "AWS_SECRET_ACCESS_KEY", "AWS_SESSION_TOKEN")


class StoreError(EsotError):
    """The object store did not answer, or refused."""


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

    def put(self, name: str, content: pa.Buffer | bytes) -> None:
        """The store shows an object only once it is closed, and one write leaves no moment to close it early."""
        kind = mimetypes.guess_type(name)[0] or "application/octet-stream"
        headers = {"Content-Type": kind, "Cache-Control": "no-cache"}  # files change under one name
        with _explained(), self._files.open_output_stream(f"{self._root}/{name}", None, metadata=headers) as stream:
            stream.write(content)

    def remove(self, name: str) -> None:
        with _explained():
            self._files.delete_file(f"{self._root}/{name}")


def _first_set(*variables: str) -> str | None:
    return next(filter(None, map(os.environ.get, variables)), None)


@contextmanager
def _explained() -> Iterator[None]:
    try:
        yield
    except (OSError, pa.ArrowException) as error:
        raise StoreError(_cause(error)) from None


def _cause(error: Exception) -> str:
    """Some stores repeat the key that they refuse."""
    cause = re.sub(r"^.*?AWS Error ", "", str(error)).rstrip(". ")
    for key in filter(None, map(os.environ.get, _KEY_VARIABLES)):
        cause = cause.replace(key, "***")
    return f"{cause}."
