"""Cuts a message to a service's limits. The title and the first lines are the most urgent, so the end goes first."""

from collections.abc import Callable
from dataclasses import dataclass

from esot.reports.markup import Markup

CUT = "..."  # an ellipsis is outside SMS's alphabet, and would halve what one message holds
MORE = "More in the briefing."


@dataclass(frozen=True)
class Limits:
    """In characters. A service with a ``title`` of 0 has none. With ``is_shared``, it counts towards ``body``."""

    title: int
    body: int
    is_shared: bool = False
    lines: int | None = None
    length: Callable[[str], int] = len  # of a body, as the service gets it


def fitted(title: str, body: str, link: str | None, markup: Markup, limits: Limits) -> tuple[str, str]:
    """A plain title and body, in the service's markup. Where it has no titles, the title opens the body."""
    title = _one_line(title)
    lines = [_one_line(line) for line in body.splitlines() if line.strip()]
    if not limits.title:
        return "", _body([title, *lines], link, markup, limits, limits.body)

    title_room = min(limits.title, limits.body // 2) if limits.is_shared else limits.title
    shown_title = _shortened(title, markup, lambda text: len(text) <= title_room)
    taken = len(shown_title) + len("\r\n") if limits.is_shared else 0
    return shown_title, _body(lines or [title], link, markup, limits, limits.body - taken)


def _one_line(text: str) -> str:
    return " ".join(text.split())


def _body(lines: list[str], link: str | None, markup: Markup, limits: Limits, room: int) -> str:
    """Whole lines, then the link. The link gives way only to the first line, which alone is ever cut short."""

    def fits(text: str) -> bool:
        has_few_lines = limits.lines is None or text.count("\n") < limits.lines
        return has_few_lines and limits.length(text) <= room

    escaped = [markup.escape(line) for line in lines]
    linked = [markup.link(link)] if link else []
    for links in (linked, []):
        for count in range(len(lines), 0, -1):
            more = [MORE] if count < len(lines) else []
            text = markup.line_break.join([*escaped[:count], *more, *links])
            if fits(text):
                return text
        first_alone = markup.line_break.join([escaped[0], *links])
        if fits(first_alone):
            return first_alone
    return _shortened(lines[0], markup, fits)


def _shortened(line: str, markup: Markup, fits: Callable[[str], bool]) -> str:
    """Cut between words, so that "4,000" never becomes "4", and before escaping, so that no escape is split."""
    if fits(markup.escape(line)):
        return markup.escape(line)
    words = line.split()
    for count in range(len(words) - 1, 0, -1):
        text = markup.escape(" ".join(words[:count]).rstrip(",;:.") + CUT)
        if fits(text):
            return text
    return CUT
