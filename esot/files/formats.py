"""Which reader a table's file needs. Its first bytes decide, since people rename files."""

import io
import re
import zipfile
import zlib
from dataclasses import replace
from pathlib import Path

from esot import limits
from esot.errors import InputError
from esot.files.grids import Grid
from esot.files.text import check_bytes, decode_start

_FORMATS = "CSV, xlsx, xls, ods, GeoJSON, Esri JSON, JSON records, KML, GeoPackage or a zipped shapefile"
_XLS_START = b"\xd0\xcf\x11\xe0"
_ZIP_STARTS = (b"PK\x03\x04", b"PK\x05\x06")
_ZIP_FAULTS = (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError)
_BROKEN_ZIP = "not a whole zip archive; it may be cut off or damaged."
_HEAD_BYTES = 4096
_KML_ROOT = re.compile(r"(?s)^<(.*<)?(\w+:)?kml[\s>]")
_OTHER_DOCUMENT = re.compile(r"(?i)<([?!]|html|table|[\w:]+\s+xmlns)|%PDF|\{\\rtf")
_JSON_START = re.compile(r"\{(?!\\)|\[\s*([][{\"]|$)")


def read_grids(path: Path, content: bytes) -> list[Grid] | None:
    """A file's sheets or layers, or None if it is delimited text. Each reader is imported only when needed."""
    if content.startswith(_ZIP_STARTS):
        return _zipped_grids(path, content)
    if content.startswith(_XLS_START):
        from esot.files.workbooks import xls_grids

        return xls_grids(path, content)
    if content.startswith(b"SQLite format 3\0"):
        from esot.files.layers import geopackage_grids

        return geopackage_grids(path, content)
    if path.suffix.lower() in (".shp", ".dbf", ".shx"):
        raise InputError(f"{path}: one part of a shapefile. Zip its .shp, .shx, .dbf and .prj, and give the zip.")

    head = decode_start(content, _HEAD_BYTES).lstrip()
    if _JSON_START.match(head):
        from esot.files.features import json_grid

        return [json_grid(path, content)]
    if _KML_ROOT.search(head):
        from esot.files.kml import kml_grid

        return [kml_grid(path, content)]
    if "\0" in head:
        raise InputError(f"{path}: it is damaged, or its format is not one that esot reads. Save it as {_FORMATS}.")
    if _OTHER_DOCUMENT.match(head):
        raise InputError(f"{path}: its format is not one that esot reads. Save it as {_FORMATS}.")
    if not head and len(content) <= _HEAD_BYTES:
        raise InputError(f"{path}: the file is empty.")
    return None


def _zipped_grids(path: Path, content: bytes) -> list[Grid]:
    archive = _checked_archive(path, content)
    names = archive.namelist()
    if "xl/workbook.xml" in names:
        from esot.files.workbooks import xlsx_grids

        return xlsx_grids(path, content, archive)
    if "content.xml" in names:
        from esot.files.workbooks import ods_grids

        return ods_grids(path, content, archive)
    maps = [name for name in names if name.lower().endswith(".kml") and not name.startswith("__MACOSX")]
    if maps and not any(name.lower().endswith(".shp") for name in names):
        from esot.files.kml import kml_grid

        return [replace(kml_grid(path, _member(path, archive, name)), name=Path(name).stem) for name in maps]
    from esot.files.layers import shapefile_grids

    grids = shapefile_grids(path, content, archive)
    if not grids:
        raise InputError(f"{path}: a zip archive with no workbook, KML or shapefile in it. Give {_FORMATS}.")
    return grids


def _member(path: Path, archive: zipfile.ZipFile, name: str) -> bytes:
    check_bytes(path, archive.getinfo(name).file_size, limits.TABLE_BYTES)
    try:
        return archive.read(name)
    except _ZIP_FAULTS:
        raise InputError(f"{path}: {_BROKEN_ZIP}") from None


def _checked_archive(path: Path, content: bytes) -> zipfile.ZipFile:
    try:
        archive = zipfile.ZipFile(io.BytesIO(content))
    except _ZIP_FAULTS:
        raise InputError(f"{path}: {_BROKEN_ZIP}") from None
    members = archive.infolist()
    if len(members) > limits.ARCHIVE_MEMBERS:
        raise InputError(f"{path}: the archive has more than the limit of {limits.ARCHIVE_MEMBERS:,} members.")
    if sum(member.file_size for member in members) > limits.TABLE_EXPANDED_BYTES:
        raise InputError(f"{path}: the archive expands beyond the limit of {limits.TABLE_EXPANDED_BYTES // 2**20} MB.")
    return archive
