"""Zip archives, checked before anything is expanded. Members are read in memory, never extracted."""

import io
import zipfile
import zlib

from esot import limits
from esot.errors import InputError


def unzip(content: bytes, limit: int = limits.EXPANDED_BYTES) -> dict[str, bytes]:
    """Each member's bytes by its name."""
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            members = [member for member in archive.infolist() if not member.is_dir()]
            _check_size(members, limit)
            expanded = {}
            for member in members:
                name = _safe_name(member)
                with archive.open(member) as file:
                    # Asking for the stated size bounds memory even if the header understates it.
                    expanded[name] = file.read(member.file_size + 1)
            return expanded
    except InputError:
        raise
    except (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError) as error:
        raise InputError(f"not a whole zip archive; it may be cut off or damaged ({error}).") from None


def _check_size(members: list[zipfile.ZipInfo], limit: int) -> None:
    if len(members) > limits.ARCHIVE_MEMBERS:
        raise InputError(f"the archive has more than the limit of {limits.ARCHIVE_MEMBERS:,} members.")
    expanded_bytes = sum(member.file_size for member in members)
    if expanded_bytes > limit:
        raise InputError(f"the archive expands beyond the limit of {limit // 2**20} MB.")


def _safe_name(member: zipfile.ZipInfo) -> str:
    name = member.filename.replace("\\", "/")
    is_absolute = name.startswith("/")
    has_drive_letter = name[1:2] == ":"
    climbs_out = ".." in name.split("/")
    if is_absolute or has_drive_letter or climbs_out:
        raise InputError(f"the archive's member {name!r} points outside its folder.")
    return name
