"""Arrays and a JSON description in one ``.npz`` file, with no pickle."""

import json
import zipfile
import zlib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from esot.arrays import Array
from esot.errors import InputError
from esot.files.atomic import replacing

_VERSION = 1


def save_bundle(path: Path, kind: str, description: Any, arrays: Mapping[str, Any]) -> None:
    header = json.dumps({"kind": kind, "version": _VERSION, "description": description}, default=str)
    header_bytes = np.frombuffer(header.encode(), dtype=np.uint8)
    with replacing(path) as unfinished, unfinished.open("wb") as file:
        np.savez_compressed(file, _header=header_bytes, **arrays)


def load_bundle(path: Path, kind: str) -> tuple[Any, dict[str, Array]]:
    """The description and the arrays."""
    try:
        with path.open("rb") as file, np.load(file, allow_pickle=False) as saved:
            arrays = dict(saved)
        header_bytes = arrays.pop("_header").tobytes()
        header = json.loads(header_bytes)
    except (OSError, EOFError, ValueError, KeyError, TypeError, zipfile.BadZipFile, zlib.error) as error:
        cause = getattr(error, "strerror", None) or "it is damaged, or some other kind of file"
        raise InputError(f"{path}: cannot be read as a saved {kind}: {cause}.") from None
    if header["kind"] != kind:
        raise InputError(f"{path}: holds a saved {header['kind']}, not a {kind}.")
    if header["version"] > _VERSION:
        raise InputError(f"{path}: format version {header['version']} is from a newer esot. Upgrade to use it.")
    return header["description"], arrays
