"""Names that a spreadsheet would take for a formula, a number or a date. An apostrophe in front keeps them text."""

import re

_MONTH = (
    r"jan(uary)?|feb(ruary)?|mar(ch)?|apr(il)?|may|june?|july?|aug(ust)?|sep(t|tember)?|oct(ober)?|(nov|dec)(ember)?"
)
_NUMBER_OR_DATE = re.compile(rf"(?i)(?=.*\d)([\W\d]|{_MONTH}|[ap]m|[aepzt])+")
_SPECIAL = re.compile(r"(?i)[-=+@#'＝＋－＠].*|true|false")


def as_text(name: str) -> str:
    return f"'{name}" if _needs_guard(name) else name


def from_text(cell: str) -> str:
    """Undoes ``as_text``."""
    return cell[1:] if cell.startswith("'") and _needs_guard(cell[1:]) else cell


def _needs_guard(name: str) -> bool:
    # No date is longer, and the bound keeps the pattern quick.
    is_short = len(name) <= 40
    return bool(_SPECIAL.fullmatch(name) or (is_short and _NUMBER_OR_DATE.fullmatch(name)))
