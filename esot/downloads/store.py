"""The raw store's files. Each has its checksum beside it, in the form that ``sha256sum`` reads."""

import hashlib
from pathlib import Path

from esot.files.atomic import write_whole
from esot.files.digests import file_digest


def store_whole(file: Path, content: bytes) -> None:
    write_whole(_checksum_file(file), f"{hashlib.sha256(content).hexdigest()}  {file.name}\n")
    write_whole(file, content)


def stated_checksum(file: Path) -> str:
    """Empty if there is none."""
    checksum = _checksum_file(file)
    return checksum.read_bytes()[:64].decode(errors="replace") if checksum.exists() else ""


def is_whole(file: Path) -> bool:
    stated = stated_checksum(file)
    return bool(stated) and file.exists() and stated == file_digest(file)


def _checksum_file(file: Path) -> Path:
    return file.with_name(f"{file.name}.sha256")
