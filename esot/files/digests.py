"""Content digests."""

import hashlib
import json
from functools import lru_cache
from pathlib import Path
from typing import Any


def file_digest(path: Path) -> str:
    status = path.stat()
    return _file_digest(path, status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns)


@lru_cache(maxsize=4096)
def _file_digest(path: Path, *_status: int) -> str:
    """The file's status is only part of the cache's key, so that a changed file is read again."""
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def digest(value: Any) -> str:
    """A short digest of anything JSON can hold."""
    text = json.dumps(value, sort_keys=True, default=str)
    return hashlib.sha256(text.encode()).hexdigest()[:24]


def identifier(prefix: str, value: Any) -> str:
    """An id for a partition. The letter in front stops Parquet readers from taking it for a number."""
    return prefix + digest(value)[:12]
