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
            if len(members) > limits.ARCHIVE_MEMBERS:
                raise InputError(f"the archive has more than the limit of {limits.ARCHIVE_MEMBERS:,} members.")
            if sum(member.file_size for member in members) > limit:
                raise InputError(f"the archive expands beyond the limit of {limit // 2**20} MB.")
            expanded = {}
            for member in members:
                name = member.filename.replace("\\", "/")
                if name.startswith("/") or ".." in name.split("/") or name[1:2] == ":":
                    raise InputError(f"the archive's member {name!r} points outside its folder.")
                with archive.open(member) as file:
                    # Asking for the stated size bounds memory even if the header understates it.
                    expanded[name] = file.read(member.file_size + 1)
            return expanded
    except InputError:
        raise
    except (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError) as error:
        raise InputError(f"not a whole zip archive; it may be cut off or damaged ({error}).") from None
