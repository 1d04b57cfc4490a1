"""Which stages running processes have used. They may read one again at any time, so pruning leaves those."""

import fcntl
import os
import time
import uuid
import weakref
from contextlib import suppress
from functools import lru_cache
from pathlib import Path

_OWN_MARK = uuid.uuid4().hex
_SETTLED_SECONDS = 60  # a newer list may be about to be locked


class _Lease:
    """A list of stages, locked while its process lives. The system unlocks it however that ends."""

    def __init__(self, out: Path) -> None:
        path = _folder(out) / f"{_OWN_MARK}-{uuid.uuid4().hex}"
        path.parent.mkdir(parents=True, exist_ok=True)
        self.descriptor = os.open(path, os.O_WRONLY | os.O_CREAT | os.O_APPEND, 0o666)
        weakref.finalize(self, _end, path, self.descriptor)
        fcntl.flock(self.descriptor, fcntl.LOCK_EX)


def _end(path: Path, descriptor: int) -> None:
    os.close(descriptor)
    with suppress(OSError):
        path.unlink()


@lru_cache(maxsize=8)
def _lease(out: Path) -> _Lease:
    return _Lease(out)


def _folder(out: Path) -> Path:
    return out / ".esot" / "leases"


def _line(stage: Path) -> str:
    return f"{stage.parent.name}/{stage.name}\n"


def lease(out: Path, stage: Path) -> None:
    """Call it with the stage's lock held."""
    own = _lease(out)
    os.write(own.descriptor, _line(stage).encode())
    os.fsync(own.descriptor)  # on a shared folder, other machines see it only then


def is_leased(out: Path, stage: Path) -> bool:
    """Whether another process that still runs has used it. Call it with the stage's lock held."""
    others = [path for path in _folder(out).glob("*") if not path.name.startswith(_OWN_MARK)]
    return any(_line(stage) in (_if_held(path) or "") for path in others)


def remove_ended(out: Path) -> None:
    """A killed process leaves its list behind."""
    for path in _folder(out).glob("*"):
        with suppress(FileNotFoundError):
            if time.time() - path.stat().st_mtime > _SETTLED_SECONDS and _if_held(path) is None:
                path.unlink()


def _if_held(path: Path) -> str | None:
    with suppress(FileNotFoundError), path.open() as file:
        try:
            fcntl.flock(file, fcntl.LOCK_SH | fcntl.LOCK_NB)
        except BlockingIOError:
            return file.read()
    return None
