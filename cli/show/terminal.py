"""Results go to standard output; progress and notices go to standard error."""

import json
import sys
import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from textwrap import fill
from typing import Any

from pydantic_core import to_json
from rich import box
from rich.cells import cell_len
from rich.console import Console
from rich.status import Status
from rich.table import Table
from rich.text import Text

from esot.cli.errors import printable
from esot.tasks.progress import Listener

_BLANK = "–"
_GAP = "  "
_PIPED_WIDTH = 200
_PIPED_UPDATE_SECONDS = 10


class Terminal(Listener):
    """A batch shows a line for each study; anything else, a line for each stage."""

    def __init__(self, is_batch: bool = False) -> None:
        self._is_batch = is_batch
        self._label = ""
        self._finished: set[str] = set()
        self._updated = time.monotonic()
        width = None if sys.stdout.isatty() else _PIPED_WIDTH
        self._out = Console(markup=False, highlight=False, emoji=False, width=width)
        self._err = Console(markup=False, highlight=False, emoji=False, stderr=True, soft_wrap=True)
        self._status = Status("", console=self._err)

    @contextmanager
    def showing_progress(self) -> Iterator[None]:
        if self._err.is_terminal:
            self._status.start()
        try:
            yield
        finally:
            self.stop_progress()

    def stop_progress(self) -> None:
        self._status.stop()

    def started(self, label: str, is_slow: bool = False) -> None:
        self._label = printable(label)
        self._updated = time.monotonic()
        self._status.update(Text(self._label))
        if is_slow and not self._err.is_terminal:
            self._err.print(f"{'...':>8}  {self._label}")

    def advanced(self, text: str) -> None:
        self._status.update(Text(f"{self._label}: {text}"))
        if not self._err.is_terminal and time.monotonic() - self._updated > _PIPED_UPDATE_SECONDS:
            self._updated = time.monotonic()
            self._err.print(f"{'...':>8}  {self._label}: {text}")

    def finished(self, label: str, seconds: float | None) -> None:
        is_repeat = seconds is None and label in self._finished
        self._finished.add(label)
        if not (self._is_batch or is_repeat):
            took = "cached" if seconds is None else f"{seconds:.1f} s"
            self._err.print(f"{took:>8}  {printable(label)}", style="dim")

    def item_done(self, text: str) -> None:
        self._err.print(printable(text), style="dim")

    def notices(self, notices: Iterable[str]) -> None:
        for notice in notices:
            self._err.print(f"Note: {printable(notice)}")

    def say(self, *lines: str, is_bold: bool = False) -> None:
        write = self._out.print if self._out.is_terminal else self._out.out  # only ``print`` wraps
        for line in filter(None, lines):
            write(printable(line), style="bold" if is_bold else None)

    def quote(self, *paragraphs: str) -> None:
        """Each line is marked, so that text from outside cannot pass for the program's own."""
        self.say(*(f"> {line}" for paragraph in paragraphs for line in paragraph.splitlines()))

    def gap(self) -> None:
        self._out.print()

    def heading(self, text: str) -> None:
        self.gap()
        self.say(text, is_bold=True)

    def table(self, rows: Sequence[Sequence[str]], left: int = 1) -> None:
        """The first ``left`` columns are set to the left, and the others to the right."""
        if not self._table_if_it_fits(rows, left):
            self._wrapped_table(rows, left)

    def _table_if_it_fits(self, rows: Sequence[Sequence[str]], left: int) -> bool:
        """Rich takes a tenth of a second to lay out a state's table, which needs only padding unless it must wrap."""
        cells = [[printable(cell).replace("\n", " ") for cell in row] for row in rows]
        widths = [max(map(cell_len, column)) for column in zip(*cells, strict=True)]
        width = sum(widths) + len(_GAP) * len(widths)
        if width > self._out.width:
            return False
        header, *records = (_padded(row, widths, left) for row in cells)
        rule = " " + ("-" if self._out.options.ascii_only else "─") * (width - len(_GAP))
        self._out.out(f"\n{header}", style="bold")
        self._out.out(rule, *records, "", sep="\n")
        return True

    def _wrapped_table(self, rows: Sequence[Sequence[str]], left: int) -> None:
        table = Table(box=box.SIMPLE_HEAD, pad_edge=False, collapse_padding=True)
        for at, name in enumerate(rows[0]):
            table.add_column(Text(printable(name)), justify="left" if at < left else "right", overflow="fold")
        for row in rows[1:]:
            table.add_row(*(Text(printable(cell)) for cell in row))
        self._out.print(table)

    def table_or_list(self, rows: Sequence[Sequence[str]], left: int, leading: int) -> None:
        """Where cells would have to wrap, each row is a line of its ``leading`` cells, with the others below it."""
        if self._table_if_it_fits(rows, left):
            return
        header, *records = rows
        self._out.print()
        for row in records:
            self.say("  ".join(row[:leading]), is_bold=True)
            named = zip(header[leading:], row[leading:], strict=True)
            rest = "; ".join(f"{name}: {cell}" for name, cell in named if cell != _BLANK)
            self._out.out(fill(printable(rest), self._out.width, initial_indent=_GAP, subsequent_indent=_GAP))
        self._out.print()

    def path(self, label: str, path: Path) -> None:
        self._out.print(f"{label}: {printable(path)}", soft_wrap=True)

    def json(self, value: Any) -> None:
        plain = json.loads(to_json(value, inf_nan_mode="null"))
        print(json.dumps(plain, indent=2))  # ASCII, so any locale will do


def _padded(row: Sequence[str], widths: Sequence[int], left: int) -> str:
    cells = []
    for at, (cell, width) in enumerate(zip(row, widths, strict=True)):
        padding = " " * (width - cell_len(cell))
        cells.append(cell + padding if at < left else padding + cell)
    return f" {_GAP.join(cells)}".rstrip()
