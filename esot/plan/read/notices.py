"""What a reader has to say about one table."""

from collections import Counter, defaultdict

from esot.english import counted
from esot.files.tables import Row, Table

_MOST_IN_FULL = 25


class Notices:
    """A row gets a line of its own until many share its kind of fault. The rest are then listed by number."""

    def __init__(self, table: Table) -> None:
        self._label = table.label
        self._lines = list(table.notices)
        self._rows: dict[tuple[str, str], list[int]] = defaultdict(list)
        self._losses: Counter[str] = Counter()

    def note(self, text: str) -> None:
        self._lines.append(f"{self._label}: {text}")

    def leave_out(self, row: Row, kind: str, detail: str = "") -> None:
        """``kind`` completes 'row 7 left out: ', and is the same for like rows."""
        self._losses[kind] += 1
        self.pass_over(row, kind, detail)

    def pass_over(self, row: Row, kind: str, detail: str = "") -> None:
        """Leaves out a row, such as a total, by which the plan loses nothing."""
        self._add(row, " left out", kind, detail)

    def count_lost(self, rows: int, kind: str) -> None:
        """For rows that are told of together, and not listed."""
        self._losses[kind] += rows

    def gaps(self) -> list[str]:
        """A sentence for each kind of loss."""
        return [
            f"The plan leaves out {counted(rows, 'row')} of its file, {'each ' if rows > 1 else ''}because {kind}."
            for kind, rows in (+self._losses).items()
        ]

    def warn(self, row: Row, kind: str, detail: str = "") -> None:
        self._add(row, "", kind, detail)

    def _add(self, row: Row, fate: str, kind: str, detail: str) -> None:
        numbers = self._rows[fate, kind]
        numbers.append(row.number)
        if len(numbers) <= _MOST_IN_FULL:
            aside = f" ({detail})" if detail else ""
            self._lines.append(f"{self._label}, row {row.number}{fate}: {kind}{aside}.")

    def lines(self) -> list[str]:
        lines = list(self._lines)
        for (fate, kind), numbers in self._rows.items():
            if rest := numbers[_MOST_IN_FULL:]:
                lines.append(f"{self._label}, {len(rest):,} more row(s){fate}, as {kind}: {_ranges(rest)}.")
        return lines


def _ranges(numbers: list[int]) -> str:
    """Like '4, 7 to 9'."""
    runs: list[list[int]] = []
    for number in numbers:
        if runs and 0 <= number - runs[-1][1] <= 1:
            runs[-1][1] = number
        else:
            runs.append([number, number])
    return ", ".join(str(first) if first == last else f"{first} to {last}" for first, last in runs)
