"""Keeps contacts out of everything that is made from a plan.

A remark, or a row whose cells have slipped, can put a person's name or number in any column. So a message
shows a cell only if its form rules that out, and otherwise goes by the row and the column.
"""

import re

from esot.files.tables import words

_CONTACT_WORD = r"contacts?|poc|phones?|telephone|tel|cell|mobile|fax|e ?mail|hotline|manager|mgr|coordinator"
_CONTACT_COLUMN = re.compile(
    rf"\b({_CONTACT_WORD}|owner|director|principal|keyholder|custodian|staff|person|first name|last name|by)\b"
    r"|phone|contact|\borg \w+ (ph|na)|\borg poc"
)
_PHONE_OR_EMAIL = re.compile(r"(?<![\d.])(\+?1[ .-]?)?(\(?\d{3}\)?[ ./-]{0,2})?\d{3}[ .-]?\d{4}(?!\d)|\S+@\S+\.\w")
_ASIDE = re.compile(r"(?i)(^|[(\[,;:/|]|\s[-–—])\s*(contact|call|ask for|attn|c/o|poc|mgr|manager|phone|tel)\b")
_SEPARATOR = re.compile(r"[(\[,;:/|]|\s[-–—]\s|\b(?i:contact|call|attn|poc)\b")
_HARMLESS = re.compile(r"[-−+(<>~$]?[\d.,' ]*[%+)]?|[a-z]{1,8}|NaN|#[A-Z/0!?]+|=[A-Z\d$:,.+*/() -]*|[A-Za-z]-?\d+")
_MOST_DIGITS = 6


def is_contact_column(header: str) -> bool:
    return bool(_CONTACT_COLUMN.search(words(header)) or has_phone_or_email(header))


def has_phone_or_email(text: str) -> bool:
    return bool(_PHONE_OR_EMAIL.search(text))


def quoted(cell: str) -> str:
    """A figure or code as a message may show it."""
    is_harmless = _HARMLESS.fullmatch(cell) and sum(map(str.isdigit, cell)) <= _MOST_DIGITS
    return repr(cell) if is_harmless else "the cell"


def without_contact(name: str) -> str:
    """A name without a contact typed after it, as in 'Pine High (call Ann, 555-0100)'. It may leave nothing."""
    if has_phone_or_email(name):
        # The words beside a number may be its owner's name, so only a part set off before them is kept.
        first_part = _SEPARATOR.split(name)[0]
        rest = name[len(first_part) :]
        has_words_after = re.search(r"[^\W\d_]", _PHONE_OR_EMAIL.sub("", rest))
        is_safe = has_words_after and not has_phone_or_email(first_part)
        name = first_part if is_safe else ""
    aside = _ASIDE.search(name)
    return name[: aside.start() if aside else None].strip()
