"""Finds NHC's products among files and folders, and reads each in its format."""

import os
import re
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from esot import limits
from esot.errors import InputError
from esot.nhc.parse.format import Group, Source
from esot.nhc.parse.registry import FORMATS
from esot.nhc.products import Products, Remarks, Unreadable
from esot.nhc.rewrites import as_rewritten, stamp_in

__all__ = ["Group", "find_files", "read_group", "read_products", "unreadable"]

_SIDECAR = re.compile(r"(?i).*\.(prj|cpg|sbn|sbx|qix|shp\.xml|sha256|list|png|jpg|pdf)")
_MOST_NAMED = 8


def find_files(paths: Iterable[Path]) -> list[Group]:
    """The files under the paths, grouped as they must be read."""
    files: dict[Path, None] = {}
    for path in paths:
        for file in _files_at(path):
            files[file] = None
            if len(files) > limits.PRODUCT_FILES:
                raise InputError(f"{path}: more than the limit of {limits.PRODUCT_FILES:,} files.")
    groups: dict[Hashable, list[Path]] = defaultdict(list)
    for file in files:
        groups[_layer_group(file) or file].append(file)
    # Where two versions hold from the same time, the one read later wins.
    return sorted(map(tuple, groups.values()), key=lambda group: stamp_in(group[0].name))


def _files_at(path: Path) -> Iterable[Path]:
    if path.is_dir():
        return _walk(path)
    if not path.is_file():
        raise InputError(f"{path}: no such file or folder.")
    group = _layer_group(path)
    if group is None:
        return [path]
    # One layer alone would pass for a cycle with no stronger winds, or an advisory with no warnings.
    return [other for other in sorted(path.parent.iterdir()) if _layer_group(other) == group]


def _walk(top: Path) -> Iterator[Path]:
    for folder, subfolders, names in os.walk(top):
        subfolders[:] = sorted(name for name in subfolders if not name.startswith((".", "__MACOSX")))
        for name in sorted(names):
            is_wanted = not name.startswith(".") and not _SIDECAR.fullmatch(name)
            if is_wanted and Path(folder, name).is_file():
                yield Path(folder, name)


def _layer_group(path: Path) -> Hashable | None:
    for each in FORMATS:
        key = each.layer_group(path.name)
        if key is not None:
            return path.parent, each, key
    return None


def read_group(group: Group, state: str, zonal: str) -> Products | None:
    """What one group holds, or None if it is no product. A damaged product comes back as a remark."""
    path = group[0]
    source = Source(group, state, zonal, is_loose_layers=_layer_group(path) is not None)
    try:
        return _read(source)
    except InputError as error:
        is_named = str(error).startswith(tuple(map(str, group)))
        others = " and the layers beside it" if len(group) > 1 else ""  # the error names the one at fault
        message = str(error) if is_named else f"{path}{others}: {error}"
        return Products(remarks=Remarks((unreadable(path.name, message),)))


def _read(source: Source) -> Products | None:
    for each in FORMATS:
        products = each.read(source)
        if products is not None:
            return as_rewritten(products, source.path.name)
    message = "it is named like an NHC product or a reply of alerts, but holds none."
    if any(each.unreadable(source.path.name, message) for each in FORMATS):
        raise InputError(message)
    return None


def unreadable(name: str, message: str) -> Unreadable:
    """A product that failed, placed by its file name as far as that goes."""
    for each in FORMATS:
        placed = each.unreadable(name, message)
        if placed:
            return placed
    return Unreadable(message)


def read_products(
    paths: Sequence[Path],
    state: str = "SC",
    zonal: str = "area",
    read: Callable[[Group, str, str], Products | None] = read_group,
) -> Products:
    """Every product under the paths. ``read`` lets a caller remember groups that it has read before."""
    parts = []
    passed_over = []
    for group in find_files(paths):
        products = read(group, state, zonal)
        if products is not None:
            parts.append(products)
        elif group[0] in paths:
            raise InputError(
                f"{group[0]}: not an NHC wind-speed probability product (GIS, text or table), "
                "five-day package, surge KML, public advisory or reply of the Weather Service's alerts."
            )
        else:
            passed_over.append(group[0].name)
    if paths and not parts:
        raise InputError(f"{', '.join(map(str, paths))}: no NHC wind-speed probability product is there.")
    merged = Products.merged(parts)
    if not passed_over:
        return merged
    names = ", ".join(passed_over[:_MOST_NAMED])
    rest = " and others" if len(passed_over) > _MOST_NAMED else ""
    notice = Remarks(notices=(f"Not wind-speed products, so not read: {names}{rest}.",))
    return replace(merged, remarks=merged.remarks + notice)
