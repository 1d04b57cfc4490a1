"""A state's replies in the raw store. The Service keeps no old alerts, so these are the only record of them."""

from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path

from esot.clock import iso_to_utc, utc_text
from esot.downloads.store import is_whole, stated_checksum, store_whole
from esot.errors import InputError
from esot.files.text import read_text
from esot.geography.counties import load_state
from esot.nws.alerts import Reply
from esot.nws.replies import read_reply

_STAMP = "%Y%m%dT%H%M%SZ"


@dataclass(frozen=True)
class StoredReply:
    """Its ``checksum`` stands for its contents, since a storm's replies are too large to read at every pass."""

    path: str
    updated_at: datetime
    checksum: str

    def text(self) -> str:
        if not is_whole(Path(self.path)):
            raise InputError(f"{self.path} does not match its checksum.")
        return read_text(Path(self.path))

    def read(self, state_code: str) -> Reply:
        try:
            return read_reply(self.text(), load_state(state_code), is_for_state=True)
        except InputError as error:
            problem = f"The Weather Service's alerts of {utc_text(self.updated_at)} cannot be read: {error}"
            return Reply(self.updated_at, problem=problem)


@dataclass(frozen=True)
class ReplyStore:
    """Each reply whose alerts differ from the one before is a file. The others leave only their times."""

    raw: Path
    state: str

    def replies(self, since: datetime, until: datetime) -> list[StoredReply]:
        """Those of that time, after the last one from before it, which still held."""
        files = self._files()
        earlier = [file for file, time in files.items() if time < since]
        wanted = earlier[-1:] + [file for file, time in files.items() if since <= time <= until]
        return [StoredReply(str(file), files[file], stated_checksum(file)) for file in wanted]

    def latest(self) -> StoredReply | None:
        end = datetime.max.replace(tzinfo=UTC)
        return next(iter(self.replies(end, end)), None)

    def add(self, content: bytes, updated_at: datetime) -> None:
        """Replies of the same second are numbered in the order that they came."""
        turn = list(self._files().values()).count(updated_at.replace(microsecond=0))
        store_whole(self._folder / f"alerts-{updated_at:{_STAMP}}-{turn:03d}.json", content)

    def confirmed(self) -> list[datetime]:
        """The times of the replies that changed nothing."""
        times = []
        with suppress(FileNotFoundError):
            for line in self._confirmed_file.read_text(errors="replace").split():
                with suppress(InputError):  # a line that a crash cut short
                    times.append(iso_to_utc(line))
        return times

    def confirm(self, updated_at: datetime) -> None:
        with self._confirmed_file.open("a") as file:
            file.write(f"\n{updated_at.isoformat()}")

    @property
    def _folder(self) -> Path:
        return self.raw / "nws" / self.state

    @property
    def _confirmed_file(self) -> Path:
        return self._folder / "unchanged.list"

    def _files(self) -> dict[Path, datetime]:
        files = {}
        for file in sorted(self._folder.glob("alerts-*-*.json")):
            with suppress(InputError):
                files[file] = iso_to_utc(file.name.split("-")[1])
        return files
