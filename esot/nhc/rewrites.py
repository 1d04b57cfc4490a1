"""NHC may rewrite a file under its name. A later version has its time in its name, and holds from then."""

import re
from dataclasses import replace
from datetime import datetime
from pathlib import PurePosixPath
from typing import Any

from esot.clock import iso_to_utc
from esot.nhc.products import Products

_MARK = re.compile(r"\.rewritten-(20\d\d[01]\d[0-3]\dT\d{6}Z)\.", re.ASCII)


def rewritten_name(path: str, at: datetime) -> str:
    """Like AL022024_WatchWarningSS_036adv.rewritten-20240707T151200Z.kml."""
    original = PurePosixPath(path)
    return f"{original.stem}.rewritten-{at:%Y%m%dT%H%M%SZ}{original.suffix}"


def stamp_in(name: str) -> str:
    """Empty for a first version. Later ones sort by it."""
    mark = _MARK.search(name)
    return mark[1] if mark else ""


def as_rewritten(products: Products, name: str) -> Products:
    """What a file holds, dated no earlier than the time in its name."""
    if not stamp_in(name):
        return products
    at = iso_to_utc(stamp_in(name))

    def redated(versions: tuple[Any, ...]) -> tuple[Any, ...]:
        return tuple(replace(each, published_at=max(each.published_at, at)) for each in versions)

    return replace(
        products,
        advisories=redated(products.advisories),
        tracks=redated(products.tracks),
        warnings=redated(products.warnings),
        public=redated(products.public),
        peak_surge=redated(products.peak_surge),
        gis=tuple(replace(cycle, rewritten_at=at) for cycle in products.gis),
        surge=tuple(replace(each, rewritten_at=at) for each in products.surge),
    )
