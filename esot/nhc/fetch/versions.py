"""The versions of an active storm's listed files. Only the list's ``fileUpdateTime`` shows that one was rewritten."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime, timedelta
from pathlib import Path, PurePosixPath

from pydantic import TypeAdapter, ValidationError

from esot.downloads.client import Client, InvalidDownloadError
from esot.downloads.store import is_whole, store_whole
from esot.files.atomic import write_whole
from esot.nhc.fetch.request import StormRequest
from esot.nhc.products import ListedFile
from esot.nhc.rewrites import rewritten_name

_CACHES_CLEAR_IN = timedelta(minutes=30)  # NHC's list can be ahead of the file that its servers give out
_TIMES_JSON = TypeAdapter(dict[str, datetime])


@dataclass(frozen=True)
class Versions:
    """A first version is stored under its own path, and later ones in the storm's folder."""

    request: StormRequest

    def fetch_first(self, path: str, check: Callable[[bytes], object], listed: ListedFile) -> Path | None:
        file = self._client.fetch(path, check, listed.path)
        if file:
            self._note(path, listed)
        return file

    def refresh(self, first: Path, path: str, check: Callable[[bytes], object], listed: ListedFile) -> None:
        """Fetch the file again if its time in the list is not the one at which it was last fetched."""
        if self._client.is_offline or listed.updated_at in (None, self._noted().get(path)):
            return
        assert listed.updated_at
        content = self._client.get_valid(listed.path or path, check)
        if content is None:
            raise InvalidDownloadError(f"NHC has rewritten {self._client.url(listed.path or path)}, but it is gone.")
        is_new = content != (self.latest_rewrite(path) or first).read_bytes()
        if is_new:
            self.keep(path, content, listed.updated_at)
        if is_new or self.request.now - listed.updated_at > _CACHES_CLEAR_IN:
            self._note(path, listed)

    def keep(self, path: str, content: bytes, updated_at: datetime) -> None:
        store_whole(self._folder / rewritten_name(path, updated_at), content)

    def rewrites(self, pattern: str = "*") -> list[Path]:
        files = sorted(self._folder.glob(f"{pattern}.rewritten-*"))
        return [file for file in files if is_whole(file)]

    def latest_rewrite(self, path: str) -> Path | None:
        return max(self.rewrites(PurePosixPath(path).stem), default=None)

    @property
    def _client(self) -> Client:
        return self.request.client

    @property
    def _folder(self) -> Path:
        return self.request.live_folder / "rewritten"

    @property
    def _times_file(self) -> Path:
        return self.request.live_folder / "fetched.list"

    def _noted(self) -> dict[str, datetime]:
        """A lost or damaged record costs only another fetch."""
        try:
            return _TIMES_JSON.validate_json(self._times_file.read_bytes())
        except (FileNotFoundError, ValidationError):
            return {}

    def _note(self, path: str, listed: ListedFile) -> None:
        if listed.updated_at:
            write_whole(self._times_file, _TIMES_JSON.dump_json(self._noted() | {path: listed.updated_at}, indent=1))
