"""Tasks that ask NHC. The raw store is their cache: a file that is whole there is never fetched again."""

from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from esot.downloads.client import Client
from esot.nhc.fetch import download
from esot.nhc.products import ActiveStorm, Remarks
from esot.nhc.storms import Storm
from esot.settings import NhcSettings
from esot.tasks import progress
from esot.tasks.retry import retriable


@dataclass(frozen=True)
class Fetcher:
    out: Path
    settings: NhcSettings
    is_offline: bool

    def client(self) -> Client:
        return Client(self.out / "raw", self.settings, self.is_offline)

    @retriable
    def active_storms(self) -> tuple[ActiveStorm, ...]:
        return download.active_storms(self.client())

    @retriable
    def season_storms(self, year: int) -> list[Storm]:
        return download.season_storms(self.client(), year)

    @retriable
    def storm_named(self, name: str, year: int) -> Storm | None:
        return download.storm_named(self.client(), name, year)

    @retriable
    def best_tracks(self) -> Path:
        return download.fetch_best_tracks(self.client())

    @retriable
    def download_storm(
        self, storm: Storm, until: datetime | None = None, active: ActiveStorm | None = None
    ) -> tuple[list[Path], Remarks]:
        progress.listener.started(f"download {storm.title}")
        if self.is_offline:
            found = download.stored_storm(self.client(), storm, until)
        else:
            found = download.download_storm(self.client(), storm, until, active)
        return found.files, found.remarks
