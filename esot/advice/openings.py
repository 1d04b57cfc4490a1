"""What has really been opened. Only a manager's entry puts anything here; advice never does."""

import re
from collections.abc import Iterable, Mapping
from datetime import UTC, datetime

import pandas as pd

from esot.data_contracts.advice import OPENINGS
from esot.errors import InputError
from esot.files.datasets import Datasets
from esot.nhc.storms import Storm, catalogue, find_storm
from esot.plan.model import ShelterPlan


def storm_to_record(text: str, briefed: Iterable[str], opened_at: datetime) -> Storm:
    """Names are reused, so a bare one must be of a storm of that season. ``briefed`` holds briefings' titles."""
    titles = filter(None, (re.fullmatch(r"(.+) \((AL\d{6})\)", title) for title in briefed))
    known = [*catalogue().values(), *(Storm(title[2], title[1]) for title in titles)]
    for storm in known:
        if storm.year == opened_at.year and storm.name.casefold() == text.strip().casefold():
            return storm
    if not re.search(r"\d", text):
        raise InputError(f"No storm {text!r} of {opened_at.year} is known. Give its id, as the briefing shows it.")
    return find_storm(text, known)


def record_openings(datasets: Datasets, storm: str, open_classes: Mapping[str, int], opened_at: datetime) -> None:
    entries = pd.DataFrame({"region": list(open_classes), "open_classes": list(open_classes.values())})
    entries = entries.assign(opened_at=opened_at, recorded_at=datetime.now(UTC))
    datasets.update(OPENINGS, storm, lambda old: pd.concat([old, entries], ignore_index=True) if len(old) else entries)


def recorded_openings(datasets: Datasets, storm: str, plan: ShelterPlan, at: datetime) -> dict[str, int]:
    """By region of the plan, the last class open at a time. A later entry corrects an earlier one."""
    entries = datasets.read(OPENINGS, storm)
    latest = dict(entries.loc[entries["opened_at"] <= at, ["region", "open_classes"]].itertuples(index=False))
    return {r.name: min(int(latest[r.name]), r.class_count) for r in plan.regions if r.name in latest}
