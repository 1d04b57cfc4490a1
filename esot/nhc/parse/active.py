"""CurrentStorms.json, NHC's list of active storms."""

import json
import re
from datetime import datetime
from typing import Any
from urllib.parse import urlsplit

from esot.clock import to_utc
from esot.errors import InputError
from esot.nhc.products import ActiveStorm


def parse_active_storms(text: str) -> tuple[ActiveStorm, ...]:
    """The Atlantic storms. A list that cannot be understood is an error, never a quiet basin."""
    try:
        entries = json.loads(text)["activeStorms"]
        if not isinstance(entries, list):
            raise TypeError("activeStorms is not a list")
        storms = [_storm(entry) for entry in entries if entry is not None]
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError) as error:
        raise InputError(f"not a list of active storms ({type(error).__name__}: {error}).") from None
    return tuple(storm for storm in storms if storm.storm.startswith("AL"))


def _storm(entry: dict[str, Any]) -> ActiveStorm:
    storm = entry["id"].upper()
    if not re.fullmatch(r"[A-Z]{2}\d{6}", storm):
        raise ValueError(f"{storm!r} is not a storm id")
    product = entry.get("windSpeedProbabilities") or {}
    serial = re.match(r"\d{1,3}", str(product.get("advNum") or ""))
    return ActiveStorm(
        storm,
        str(entry.get("name") or "").title(),
        _time(entry.get("lastUpdate")),
        int(serial[0]) if serial else None,
        _time(product.get("issuance")),
        urlsplit(product["url"]).path.lstrip("/") if product.get("url") else None,
    )


def _time(text: str | None) -> datetime | None:
    return to_utc(text) if text else None
