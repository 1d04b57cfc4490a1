"""Cuts a message to a service's limits. The title and the first lines are the most urgent, so the end goes first."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain

from esot.watch.sending.markup import Markup

CUT = "..."  # an ellipsis is outside SMS's alphabet, and would halve what one message holds
MORE = "More in the briefing."

_SHORT = 500  # a message of fewer characters has no room to spare, so its last line may be cut short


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
    lines = [_one_line(line) for line in body.splitlines() if line.strip()] or [title]
    if not limits.title:
        return "", _body(_opened_by(title, lines), link, markup, limits, limits.body)

    title_room = min(limits.title, limits.body // 2) if limits.is_shared else limits.title
    titles = map(markup.escape, [title, *_beginnings(title), CUT])
    shown_title = next((text for text in titles if len(text) <= title_room), "")
    taken = len(shown_title) + len("\r\n") if limits.is_shared else 0
    return shown_title, _body(lines, link, markup, limits, limits.body - taken)


def _one_line(text: str) -> str:
    return " ".join(text.split())


def _opened_by(title: str, lines: list[str]) -> list[str]:
    """Where the first line begins as the title does but for its heading, that is said once."""
    heading, _, sentence = title.partition(": ")
    age, is_repeated, rest = lines[0].partition(sentence or title)
    if is_repeated and heading.startswith(age):
        return [title + rest, *lines[1:]]
    return [title, *lines]


def _body(lines: list[str], link: str | None, markup: Markup, limits: Limits, room: int) -> str:
    """As much as fits, then the link, which gives way only to the first line. Cutting comes before escaping."""

    def written(kept: Sequence[str], link: str | None = None) -> str:
        links = [markup.link(link)] if link else []
        return markup.line_break.join([*map(markup.escape, kept), *links])

    def fits(text: str) -> bool:
        has_few_lines = limits.lines is None or text.count("\n") < limits.lines
        return len(text) <= room and has_few_lines and limits.length(text) <= room

    if not fits(written(lines[:1], link)):
        link = None
    shorter = _cut_anywhere(lines) if room < _SHORT else _cut_between_lines(lines)
    texts = chain((written(kept, link) for kept in shorter), (written([part]) for part in _beginnings(lines[0])))
    return next(filter(fits, texts), CUT)


def _cut_between_lines(lines: list[str]) -> Iterator[list[str]]:
    yield lines
    for count in range(len(lines) - 1, 0, -1):
        yield [*lines[:count], MORE]
    yield lines[:1]


def _cut_anywhere(lines: list[str]) -> Iterator[list[str]]:
    for count in range(len(lines), 1, -1):
        yield lines[:count]
        yield from ([*lines[: count - 1], part] for part in _beginnings(lines[count - 1], least_words=4))
    yield lines[:1]


def _beginnings(line: str, least_words: int = 1) -> Iterator[str]:
    """Longest first. They end between words, so that "4,000" never becomes "4"."""
    words = line.split()
    for count in range(len(words) - 1, least_words - 1, -1):
        yield " ".join(words[:count]).rstrip(",;:.") + CUT
