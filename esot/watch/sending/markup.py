"""Plain text, written so that a Markdown or HTML service shows it as it is.

Only what could be markup is escaped, because some of those services show a title without rendering it.
"""

import html
import re
from collections.abc import Callable
from dataclasses import dataclass

_TAG_OR_ENTITY = r"<(?=\S*>|[A-Za-z/!?])|&(?=#?\w+;)"
_HTML = re.compile(r"[<>]|&(?=[#A-Za-z])")
_MARKDOWN = re.compile(rf"[\\*_\[\]`~|]|{_TAG_OR_ENTITY}|^[#>+=-]|#$")
_NUMBERED_ITEM = re.compile(r"^(\d+)([.)])(?=\s|$)")


@dataclass(frozen=True)
class Markup:
    """``escape`` takes one line, and ``link`` the address of a briefing."""

    escape: Callable[[str], str]
    link: Callable[[str], str]
    line_break: str


def _as_html(line: str) -> str:
    return _HTML.sub(lambda found: html.escape(found[0]), line)


def _as_markdown(line: str) -> str:
    escaped = _MARKDOWN.sub(r"\\\g<0>", line)
    return _NUMBERED_ITEM.sub(r"\1\\\2", escaped)


TEXT = Markup(escape=str, link=str, line_break="\n")
HTML = Markup(escape=_as_html, link=lambda url: f'<a href="{html.escape(url)}">Briefing</a>', line_break="<br>\n")
MARKDOWN = Markup(escape=_as_markdown, link=lambda url: f"[Briefing]({url})", line_break="\n\n")
