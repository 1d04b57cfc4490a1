"""The list of all reports, built from the entry that each one carries in its head."""

import html
import json
import re
from itertools import groupby
from operator import itemgetter
from pathlib import Path

from esot.reports.page import render

_ENTRY = re.compile(rb'<meta name="esot-report" content="([^"]*)"')
_HEAD_BYTES = 8192
_STORM_ID = re.compile(r"AL\d{6}")


def report_entries(folder: Path) -> list[dict[str, str]]:
    entries = []
    for path in sorted(folder.glob("*.html")):
        with path.open("rb") as file:
            head = file.read(_HEAD_BYTES)
        found = _ENTRY.search(head)
        if found:
            entry_json = html.unescape(found[1].decode())
            entries.append(json.loads(entry_json) | {"file": path.name})
    return entries


def index_page(folder: Path) -> str:
    entries = report_entries(folder)
    for entry in entries:
        entry["group"] = _group(entry["subject"])
    entries.sort(key=itemgetter("group", "time"), reverse=True)
    groups = [list(group) for _, group in groupby(entries, key=itemgetter("group"))]
    newest_first = sorted(groups, key=lambda group: group[0]["time"], reverse=True)
    return render("index.html", groups=newest_first, has_latest=(folder / "latest.html").exists())


def _group(subject: str) -> str:
    """A storm is renamed as it strengthens, so its id is what groups its reports."""
    storm_id = _STORM_ID.search(subject)
    return storm_id[0] if storm_id else subject
