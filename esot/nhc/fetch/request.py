"""A request for one storm's files. A watch repeats it at every pass, so it remembers what it has given up on."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import UTC, datetime
from functools import cached_property
from pathlib import Path

from esot.downloads.client import Client, InvalidDownloadError
from esot.files.atomic import write_whole
from esot.nhc.products import MOST_EARLY, ActiveStorm
from esot.nhc.storms import Storm


@dataclass(frozen=True)
class StormRequest:
    """``active`` is the storm's entry in NHC's list, if it has one. ``until`` is then the present."""

    client: Client
    storm: Storm
    until: datetime | None = None
    active: ActiveStorm | None = None

    @property
    def now(self) -> datetime:
        return self.until or datetime.now(UTC)

    def is_due(self, published_at: datetime) -> bool:
        return self.until is None or published_at <= self.until

    def may_be_out(self, published_at: datetime) -> bool:
        """Whether a product with that time could be at hand already."""
        is_past_storm = self.active is None and not self.client.is_offline
        if is_past_storm:
            return self.is_due(published_at)
        return self.is_due(published_at - MOST_EARLY)

    def fetch(self, path: str, validate: Callable[[bytes], object], overdue_at: datetime | None) -> Path | None:
        """As ``Client.fetch``. For an active storm, a try after ``overdue_at`` is the last."""
        if self.active is None or self.client.is_offline:
            return self.client.fetch(path, validate)
        if path in self._given_up:
            return self.client.stored(path)
        is_last_try = overdue_at is not None and self.now > overdue_at
        try:
            file = self.client.fetch(path, validate)
        except InvalidDownloadError:
            if is_last_try:
                self._give_up(path)
            raise
        if file is None and is_last_try:
            self._give_up(path)
        return file

    @property
    def live_folder(self) -> Path:
        return self.client.raw / "live" / self.storm.id

    @cached_property
    def _given_up(self) -> set[str]:
        file = self.live_folder / "overdue.list"
        return set(file.read_text(errors="replace").split()) if file.exists() else set()

    def _give_up(self, path: str) -> None:
        self._given_up.add(path)
        write_whole(self.live_folder / "overdue.list", "\n".join(sorted(self._given_up)) + "\n")
