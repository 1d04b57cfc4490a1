"""Turns the ``watch.json`` of any release into today's."""

import re
from typing import Any

from esot.watch.mail import BASIN, EVERYONE

VERSION = 3

Saved = dict[str, Any]

_PUBLISHED = re.compile(r"\((\d{4}-\d\d-\d\d \d\d:\d\d) UTC\); [\d.]+ hours old")
_LONG_AGO = "2000-01-01T00:00Z"


def upgraded(saved: Saved) -> Saved:
    if saved.get("version", 1) == 1:
        saved = _from_first(saved)
    return _from_second(saved) if saved["version"] == 2 else saved


def _from_first(saved: Saved) -> Saved:
    """Its one outbox becomes that of whoever the recipients are at the next pass."""
    outbox = [message | {"subject": _subject_of(message["title"])} for message in saved.get("outbox", [])]
    return saved | {"version": 2, "mail": {"boxes": {EVERYONE: {"outbox": outbox}}}}


def _subject_of(title: str) -> str:
    storm = re.search(r"AL\d{6}", title)
    return storm[0] if storm else BASIN


def _from_second(saved: Saved) -> Saved:
    """It kept what all recipients had heard, or would once their messages arrived."""
    lapsed_at = saved.get("last_contact") or _LONG_AGO
    shared = {storm: _told(log, lapsed_at) for storm, log in saved.get("storms", {}).items()}
    if saved.get("is_blind"):
        shared[BASIN] = {"lapsed_at": lapsed_at}
    mail = saved.get("mail", {})
    boxes = {key: _box(box, shared, mail.get("latest", {})) for key, box in mail.get("boxes", {}).items()}
    return saved | {"version": VERSION, "mail": {"boxes": boxes}}


def _told(log: Saved, lapsed_at: str) -> Saved:
    return {
        "regions": {name: heard | {"title": name.title()} for name, heard in log.get("heard", {}).items()},
        "classes": log.get("advised_classes", {}),
        "lapsed_at": lapsed_at if log.get("is_stale") else None,
    }


def _box(box: Saved, shared: Saved, latest: Saved) -> Saved:
    """A recipient that is owed a message on a storm knows only the places of the last that reached it."""
    shelved = [latest[subject] for subject in box.get("shelved", []) if subject in latest]
    outbox = [_message(message, shared) for message in [*shelved, *box.get("outbox", [])]]
    told = dict(shared)
    for subject in {message["subject"] for message in outbox}:
        places = box.get("told", {}).get(subject, {})
        told[subject] = {"regions": {name: {"title": name.title(), "places": places[name]} for name in places}}
    return {"outbox": outbox, "is_behind": box.get("is_behind", False) or bool(shelved), "told": told}


def _message(message: Saved, shared: Saved) -> Saved:
    """Its body gave the forecast's age as of the briefing. That gives way to the age as of sending."""
    published = _PUBLISHED.search(message["body"])
    return message | {
        "body": _PUBLISHED.sub(r"(\1 UTC)", message["body"]),
        "as_of": f"{published[1]}Z" if published else None,
        "tells": shared.get(message["subject"], {}),
    }
