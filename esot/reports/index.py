"""The list of all reports, built from the entry that each one carries in its head."""

import html
import json
import re
from itertools import groupby
from pathlib import Path

from esot.reports.page import render

_ENTRY = re.compile(rb'<meta name="esot-report" content="([^"]*)"')


def report_entries(folder: Path) -> list[dict[str, str]]:
    entries = []
    for path in sorted(folder.glob("*.html")):
        with path.open("rb") as file:
            if found := _ENTRY.search(file.read(8192)):
                entries.append(json.loads(html.unescape(found[1].decode())) | {"file": path.name})
    return entries


def index_page(folder: Path) -> str:
    entries = report_entries(folder)
    # A storm is renamed as it strengthens, so its id is what groups its reports.
    for entry in entries:
        entry["group"] = (re.search(r"AL\d{6}", entry["subject"]) or [entry["subject"]])[0]
    entries.sort(key=lambda entry: (entry["group"], entry["time"]), reverse=True)
    groups = [list(group) for _, group in groupby(entries, key=lambda entry: entry["group"])]
    return render("index.html", groups=sorted(groups, key=lambda group: group[0]["time"], reverse=True))
