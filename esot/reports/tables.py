"""Results as rows of text, header first, for the terminal, the reports and Prefect's artifacts."""

from collections.abc import Iterable
from typing import Any

Table = list[tuple[str, ...]]
Record = dict[str, Any]


def by_reason(reasons: Iterable[tuple[str, str]]) -> dict[str, list[str]]:
    """From (name, reason) pairs, the names that share each reason."""
    names: dict[str, list[str]] = {}
    for name, reason in reasons:
        names.setdefault(reason, []).append(name)
    return names
