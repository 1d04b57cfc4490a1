"""Writes that leave the old file or the new one, never part of either."""

import os
import shutil
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path


@contextmanager
def replacing(target: Path, scratch: Path | None = None) -> Iterator[Path]:
    """Yield a path to write; on success it becomes ``target``.

    ``scratch`` is a folder on the same file system for the unfinished file. By default that
    is a hidden file beside the target, with an ending that no reader's pattern matches.
    """
    folder = scratch or target.parent
    folder.mkdir(parents=True, exist_ok=True)
    unfinished = folder / f".{uuid.uuid4().hex}.partial"
    try:
        yield unfinished
        sync(unfinished)
        target.parent.mkdir(parents=True, exist_ok=True)
        os.replace(unfinished, target)
    finally:
        unfinished.unlink(missing_ok=True)


def sync(path: Path) -> None:
    """Some file systems report a full disk only when the data is flushed."""
    with path.open("rb+") as file:
        os.fsync(file.fileno())


def write_whole(target: Path, content: bytes | str) -> None:
    if isinstance(content, str):
        content = content.encode()
    with replacing(target) as path:
        path.write_bytes(content)


def link_whole(source: Path, target: Path, scratch: Path | None = None) -> None:
    """Give ``source`` a second name, or copy it where the file system has no hard links."""
    if target.exists() and target.samefile(source):
        return
    with replacing(target, scratch) as path:
        try:
            os.link(source, path)
        except OSError:
            shutil.copyfile(source, path)
