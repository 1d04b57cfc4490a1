"""Summaries for Prefect's UI."""

import re
from collections.abc import Sequence
from pathlib import Path

from prefect.artifacts import create_markdown_artifact


def markdown_text(value: object) -> str:
    """Names come from users' files, and must not turn into markup."""
    text = " ".join(str(value).split()).replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
    return re.sub(r"([\\`*_\[\]|#!~])", r"\\\1", text)


def publish_artifact(key: str, title: str, table: Sequence[Sequence[object]], report: Path | None = None) -> None:
    """``table`` starts with its header."""
    header, *rows = ("| " + " | ".join(map(markdown_text, row)) + " |" for row in table)
    lines = [f"## {markdown_text(title)}", "", header, "|---" * len(table[0]) + "|", *rows]
    lines += ["", f"Report: {markdown_text(report)}"] if report else []
    create_markdown_artifact("\n".join(lines), key=re.sub("[^a-z0-9]+", "-", key.lower()).strip("-"))
