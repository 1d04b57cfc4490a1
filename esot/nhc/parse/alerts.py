"""The Weather Service's alerts, where they lie among NHC's files."""

import re

from esot.errors import InputError
from esot.nhc.parse.format import Format, Source
from esot.nhc.products import Products, Remarks, Unreadable
from esot.nws.replies import is_reply, read_reply


def _read(source: Source) -> Products | None:
    if not is_reply(source.text):
        return None
    try:
        return Products(replies=(read_reply(source.text, source.state),))
    except InputError as error:
        return Products(remarks=Remarks((Unreadable(f"{source.path}: {error}", product="alerts"),)))


def _unreadable(name: str, message: str) -> Unreadable | None:
    is_named = re.search(r"(?i)alert|nws|^active", name) and name.lower().endswith("json")
    return Unreadable(message, product="alerts") if is_named else None


FORMAT = Format(_read, _unreadable)
