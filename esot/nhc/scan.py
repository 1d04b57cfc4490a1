"""Finds NHC's products among files and folders, and reads each with the right reader."""

import os
import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from pathlib import Path

from esot import limits
from esot.errors import InputError
from esot.files.archives import unzip
from esot.files.text import decode, read_bytes
from esot.geography.counties import load_state
from esot.nhc.counties.zonal import gis_products
from esot.nhc.parse.active import parse_active_storms
from esot.nhc.parse.gis import LAYER_NAME, cycle_in
from esot.nhc.parse.history import is_history, parse_history_csv, parse_history_parquet
from esot.nhc.parse.parquet import read_parquet
from esot.nhc.parse.text import holds_product, parse_text
from esot.nhc.parse.track_table import is_track_table, parse_track_table
from esot.nhc.products import GIS_LAG, Products, Remarks, Unreadable

Group = tuple[Path, ...]  # one file, or the loose files of one GIS cycle

_SIDECAR = re.compile(r"(?i).*\.(prj|cpg|sbn|sbx|qix|shp\.xml|sha256|kmz|png|jpg|pdf)")
_NAMED_LIKE_PRODUCT = re.compile(r"(?i)wndprb|wsp(_|\d)|pwsat|currentstorms|index-at")


def find_files(paths: Iterable[Path]) -> list[Group]:
    """The files under the paths, grouped as they must be read."""
    files: dict[Path, None] = {}
    for path in paths:
        if path.is_dir():
            for folder, subfolders, names in os.walk(path):
                subfolders[:] = sorted(name for name in subfolders if not name.startswith((".", "__MACOSX")))
                wanted = (name for name in sorted(names) if not name.startswith(".") and not _SIDECAR.fullmatch(name))
                files |= {Path(folder, name): None for name in wanted if Path(folder, name).is_file()}
                if len(files) > limits.PRODUCT_FILES:
                    raise InputError(f"{path}: more than the limit of {limits.PRODUCT_FILES:,} files.")
        elif not path.is_file():
            raise InputError(f"{path}: no such file or folder.")
        elif LAYER_NAME.fullmatch(path.name):
            # One layer alone would pass for a cycle with no stronger winds.
            files |= {other: None for other in sorted(path.parent.iterdir()) if _group(other) == _group(path)}
        else:
            files[path] = None
    groups: dict[object, list[Path]] = defaultdict(list)
    for file in files:
        groups[_group(file)].append(file)
    return [tuple(group) for group in groups.values()]


def _group(path: Path) -> object:
    name = LAYER_NAME.fullmatch(path.name)
    return (path.parent, name["cycle"], name["grid"], "json" in name["ending"].lower()) if name else path


def read_group(group: Group, state: str, zonal: str) -> Products | None:
    """What one group holds, or None if it is no product. A damaged product comes back as a remark."""
    path = group[0]
    try:
        if LAYER_NAME.fullmatch(path.name):
            return gis_products({file.name: read_bytes(file) for file in group}, path.name, load_state(state), zonal)
        products = parse_product(read_bytes(path), path, state, zonal)
        if products is None and _NAMED_LIKE_PRODUCT.search(path.name):
            raise InputError("it is named like an NHC product, but holds none.")
        return products
    except InputError as error:
        message = str(error) if str(error).startswith(str(path.parent)) else f"{path}: {error}"
        return Products(remarks=Remarks((unreadable(path.name, message),)))


def parse_product(content: bytes, path: Path, state: str, zonal: str) -> Products | None:
    ending = path.suffix.lower()
    if ending == ".zip" or (content.startswith(b"PK\x03\x04") and ending not in (".xlsx", ".docx", ".npz")):
        return gis_products(unzip(content), path.name, load_state(state), zonal)
    if ending == ".parquet" or content.startswith(b"PAR1"):
        tracks = read_parquet(content, is_track_table)
        if tracks is not None:
            return parse_track_table(tracks, str(path))
        return parse_history_parquet(content, str(path))
    text = decode(content)
    if '"activeStorms"' in text[:1000]:
        return Products(remarks=Remarks(active=parse_active_storms(text)))
    if holds_product(text):
        return parse_text(text, str(path))
    if "<rss" in text[:1000] and "</rss>" in text and "no tropical cyclones" in text.lower():
        return Products(remarks=Remarks(active=()))
    if is_history(text[:1000].partition("\n")[0].replace('"', "").split(",")):
        return parse_history_csv(text, str(path))
    return None


def unreadable(name: str, message: str) -> Unreadable:
    """A product that failed, placed by its file name as far as that goes."""
    if "wsp" in name.lower() and (cycle := cycle_in(name)):
        return Unreadable(message, published_at=cycle + GIS_LAG, is_gis=True)
    if text := re.search(r"(?i)(al\d{6})\.wndprb(?:_[a-z])?\.(\d+)", name):
        return Unreadable(message, text[1].upper(), int(text[2]))
    return Unreadable(message)


def read_products(
    paths: Sequence[Path],
    state: str = "SC",
    zonal: str = "area",
    read: Callable[[Group, str, str], Products | None] = read_group,
) -> Products:
    """Every product under the paths. ``read`` lets a caller remember groups that it has read before."""
    parts, passed_over = [], []
    for group in find_files(paths):
        products = read(group, state, zonal)
        if products is not None:
            parts.append(products)
        elif group[0] in paths:
            raise InputError(f"{group[0]}: not an NHC wind-speed probability product (GIS, text or table).")
        else:
            passed_over.append(group[0].name)
    if paths and not parts:
        raise InputError(f"{', '.join(map(str, paths))}: no NHC wind-speed probability product is there.")
    merged = Products.merged(parts)
    if passed_over:
        names = ", ".join(passed_over[:8]) + (" and others" if len(passed_over) > 8 else "")
        notice = Remarks(notices=(f"Not wind-speed products, so not read: {names}.",))
        merged = replace(merged, remarks=merged.remarks + notice)
    return merged
