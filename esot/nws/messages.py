"""One entry of the Service's reply: what it is, where it holds, and until when."""

import re
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import datetime
from typing import Any

from esot.clock import iso_to_utc
from esot.errors import InputError
from esot.geography.counties import State
from esot.geography.states import US_STATES
from esot.nws.alerts import OTHER, Alert
from esot.nws.wording import flood_watch_water, tropical_water
from esot.water.conditions import NOTHING, CountyWater
from esot.water.prose import one_line

# By the Service's name for the event, and by its VTEC code: the line that numbers an event and tells its fate.
_TROPICAL = {
    ("hurricane warning", "HU.W"): "hurricane_warning",
    ("hurricane watch", "HU.A"): "hurricane_watch",
    ("tropical storm warning", "TR.W"): "tropical_storm_warning",
    ("tropical storm watch", "TR.A"): "tropical_storm_watch",
    ("storm surge warning", "SS.W"): "surge_warning",
    ("storm surge watch", "SS.A"): "surge_watch",
}
_OF_ANY_STORM = {
    ("flood watch", "FA.A"): "flood_watch",
    ("flash flood watch", "FF.A"): "flood_watch",
    ("flash flood warning", "FF.W"): "flash_flood_warning",
    ("evacuation immediate", "EVI"): "evacuation",
    ("flood warning", "FL.W"): OTHER,
}
_KINDS = {label: kind for labels, kind in (_TROPICAL | _OF_ANY_STORM).items() for label in labels}
_VTEC = re.compile(
    r"/?(?P<mode>[A-Z])\.(?P<action>[A-Z]{3})\.(?P<series>[A-Z]{4}\.(?P<code>[A-Z]{2}\.[A-Z])\.(?P<number>\d{4}))\."
    r"\w+-(?P<end>\w+)",
    re.ASCII,
)
_ENDING_ACTIONS = ("CAN", "EXP", "UPG")
_NOT_ACTUAL = ("test", "exercise", "system", "draft")
_CIVIL_EVENTS = ("civil emergency message", "local area emergency", "civil danger warning")
_ABOUT_WATER = re.compile(r"flood|evacuat|higher ground", re.IGNORECASE)


@dataclass(frozen=True)
class Message:
    """An alert as it was sent. It speaks for its ``zones``, and ``replaces`` some earlier messages."""

    alert: Alert
    identifier: str
    sent_at: datetime | None
    zones: tuple[str, ...]
    replaces: tuple[str, ...]
    is_ending: bool


def read_messages(entry: Any, state: State) -> list[Message]:
    """Empty for an entry about something else, or somewhere else. InputError if it may matter and cannot be told."""
    fields = entry.get("properties", entry) if isinstance(entry, dict) else None
    if not isinstance(fields, dict):
        raise InputError("it is no alert")
    if _text(fields, "status").lower() in _NOT_ACTUAL:
        return []
    events = _events(fields)
    if not events:
        return []
    counties = _counties(fields, state)
    return [_message(fields, kind, vtec, counties) for kind, vtec in events] if counties else []


def _events(fields: dict[str, Any]) -> list[tuple[str, re.Match[str] | None]]:
    """Each kind that it tells of, with its VTEC line. An upgrade ends one event and begins another."""
    lines = [found for line in _texts(fields.get("parameters"), "VTEC") if (found := _VTEC.match(line))]
    name = " ".join(re.findall(r"[a-z]+", _text(fields, "event").lower()))
    if lines:
        kinds = [(_KINDS.get(line["code"]) or _KINDS.get(name), line) for line in lines if line["mode"] == "O"]
        return [(kind, line) for kind, line in kinds if kind]
    if "EVI" in _texts(fields.get("eventCode"), "SAME"):
        return [("evacuation", None)]
    if not name:
        raise InputError("it names no event")
    if name in _CIVIL_EVENTS and _ABOUT_WATER.search(_text(fields, "description")):
        return [(OTHER, None)]
    return [(_KINDS[name], None)] if name in _KINDS else []


def _counties(fields: dict[str, Any], state: State) -> tuple[str, ...]:
    """A SAME code is a digit for the part of a county, and then its FIPS code. County 000 is the whole state."""
    geocode = fields.get("geocode")
    codes = {code[-5:].zfill(5) for code in _texts(geocode, "SAME") if re.fullmatch(r"\d{4,6}", code, re.ASCII)}
    zones = _texts(geocode, "UGC")
    codes |= {US_STATES[zone[:2]][0] + zone[3:] for zone in zones if zone[:2] in US_STATES and zone[2:3] == "C"}
    is_elsewhere = bool(zones) and not any(zone.startswith(state.code) for zone in zones)
    if not codes and not is_elsewhere:
        raise InputError(f"this {_text(fields, 'event')[:40] or 'alert'} names no county")
    if state.fips[0][:2] + "000" in codes:
        return state.fips
    return tuple(sorted(codes.intersection(state.fips)))


def _message(fields: dict[str, Any], kind: str, vtec: re.Match[str] | None, counties: tuple[str, ...]) -> Message:
    identifier = _text(fields, "id")
    is_tropical = kind in _TROPICAL.values()
    alert = Alert(
        kind,
        _text(fields, "event")[:40],
        series=vtec["series"] if vtec else identifier,
        counties=counties,
        ends_at=_end(fields, vtec, is_tropical),
        storm_number=int(vtec["number"]) if vtec and is_tropical else None,
        water=_water(kind, _text(fields, "description")),
    )
    if kind == "flash_flood_warning":
        alert = _with_damage_threat(alert, fields)
    references = fields.get("references")
    is_cancelled = _text(fields, "messageType").lower() == "cancel"
    return Message(
        alert,
        identifier,
        sent_at=time_in(fields, "sent"),
        zones=tuple(_texts(fields.get("geocode"), "UGC")) or counties,
        replaces=tuple(_text(each, "identifier") for each in references) if isinstance(references, list) else (),
        is_ending=vtec["action"] in _ENDING_ACTIONS if vtec else is_cancelled,
    )


def _end(fields: dict[str, Any], vtec: re.Match[str] | None, is_tropical: bool) -> datetime | None:
    """``expires`` is only when the next message is due, so it stands in where an event has no other end."""
    if ends_at := time_in(fields, "ends"):
        return ends_at
    if vtec:
        with suppress(ValueError):  # it is all zeros until further notice
            return iso_to_utc(datetime.strptime(vtec["end"], "%y%m%dT%H%MZ"))
    return None if is_tropical or vtec else time_in(fields, "expires")


def _water(kind: str, description: str) -> CountyWater:
    if kind in _TROPICAL.values():
        return tropical_water(description)
    return flood_watch_water(description) if kind == "flood_watch" else NOTHING


def _with_damage_threat(alert: Alert, fields: dict[str, Any]) -> Alert:
    stated = " ".join(_texts(fields.get("parameters"), "flashFloodDamageThreat"))
    if stated.upper() == "CATASTROPHIC":
        return replace(alert, kind="flash_flood_emergency", water=CountyWater(is_flash_flood_considerable=True))
    if stated.upper() == "CONSIDERABLE":
        return replace(alert, water=CountyWater(is_flash_flood_considerable=True))
    return replace(alert, water=CountyWater(unread=(f"Flash flood damage threat: {stated[:60]}",))) if stated else alert


def time_in(fields: dict[str, Any], key: str) -> datetime | None:
    try:
        moment = iso_to_utc(_text(fields, key))
    except (InputError, OverflowError):
        return None
    return moment if 1900 < moment.year < 2200 else None


def _text(fields: object, key: str) -> str:
    return " ".join(_texts(fields, key))


def _texts(fields: object, key: str) -> list[str]:
    value = fields.get(key) if isinstance(fields, dict) else None
    values = value if isinstance(value, list) else [value]
    # JSON can spell half of a character, which no file could then hold.
    return [one_line(str(each)).encode(errors="replace").decode() for each in values if isinstance(each, str | int)]
