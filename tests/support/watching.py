"""Passes of the watch in this process, with no Prefect server."""

import re
from dataclasses import dataclass, field
from pathlib import Path

from esot import Settings
from esot.flows.job import Job
from esot.flows.watch import watch_flow


@dataclass
class Watch:
    """``settings`` and ``fields`` of the job may be changed between passes."""

    out: Path
    settings: dict
    fields: dict = field(default_factory=dict)

    def notify(self, *urls):
        self.settings["notify.url"] = " ".join(urls) or None

    def __call__(self, now):
        job = Job(out=self.out, settings=Settings().updated(self.settings), **self.fields)
        return watch_flow.fn(job, None, now)


def advisories(result):
    return [briefing.advisory or briefing.status for briefing in result.briefings]


def titles(inbox):
    """Without their ages."""
    return [re.sub(r"^\d+ \w+ old\. ", "", title) for title in inbox.titles]
