"""Summaries for Prefect's UI."""

import html
import re
from collections.abc import Sequence
from pathlib import Path

from esot.tasks.retry import is_in_flow


def markdown_text(value: object) -> str:
    """Names come from users' files, and must not turn into markup."""
    one_line = " ".join(str(value).split())
    without_tags = html.escape(one_line, quote=False)
    return re.sub(r"([\\`*_\[\]|#!~])", r"\\\1", without_tags)


def publish_artifact(key: str, title: str, table: Sequence[Sequence[object]], report: Path | None = None) -> None:
    """``table`` starts with its header. Outside a flow there is no run to attach it to."""
    if not is_in_flow():
        return
    from prefect.artifacts import create_markdown_artifact

    header, *rows = ("| " + " | ".join(map(markdown_text, row)) + " |" for row in table)
    rule = "|---" * len(table[0]) + "|"
    lines = [f"## {markdown_text(title)}", "", header, rule, *rows]
    if report:
        lines += ["", f"Report: {markdown_text(report)}"]
    create_markdown_artifact("\n".join(lines), key=re.sub("[^a-z0-9]+", "-", key.lower()).strip("-"))
