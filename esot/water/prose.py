"""Forecasters' prose, made safe to quote."""

import re

_CONTROL = re.compile(r"\x1b\[[\d;]*m|[\x00-\x08\x0e-\x1f\x7f-\x9f]")


def one_line(text: str) -> str:
    """With single spaces, and without the codes that a terminal would obey."""
    return " ".join(_CONTROL.sub("", text).split())
