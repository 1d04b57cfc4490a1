from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from pathlib import Path

import pytest

from esot import Settings, load_plan
from esot.files.datasets import Datasets
from esot.plan.model import ShelterPlan
from esot.recorded.facts import Entry, Recorded
from esot.recorded.ledger import list_notices, record_entry, recorded_at
from esot.recorded.status.intake import consider_list, record_list
from esot.recorded.status.reading import read_source

STORM = "AL062018"
START = datetime(2018, 9, 11, 12, tzinfo=UTC)
PLAN = """shelter id,name,county,region,capacity,latitude,longitude
11,Oak High School,Horry,north,400,33.8400,-79.0500
12,Oak Middle School,Horry,north,300,33.8410,-79.0505
13,Fir Elementary School,Horry,north,200,33.9500,-78.9500
14,First Baptist Church,Horry,north,100,34.0500,-78.9000
21,First Baptist Church,Berkeley,south,150,33.2000,-80.0000
22,Elm Recreation Center,Berkeley,south,500,33.1000,-80.0500
"""


def hour(hours):
    return START + timedelta(hours=hours)


@dataclass
class Desk:
    """Lists and entries for one storm, at so many hours from ``START``."""

    folder: Path
    plan: ShelterPlan
    storm: str = STORM

    @property
    def datasets(self):
        return Datasets(self.folder / "out")

    def _reading(self, text):
        (self.folder / "list.csv").write_text(text)
        return read_source(str(self.folder / "list.csv"), self.plan.state, Settings().record)

    def consider(self, text, hours=0):
        return consider_list(self.folder / "out", self.storm, self.plan, self._reading(text), hour(hours))

    def record(self, text, hours=0, is_watched=True):
        return record_list(self.folder / "out", self.storm, self.plan, self._reading(text), hour(hours), is_watched)

    def enter(self, hours, places=None, people=None, shelters=()):
        entry = Entry({}, places or {}, people or {}, shelters)
        record_entry(self.datasets, self.storm, self.plan, entry, hour(hours))

    def facts(self, hours, region="north"):
        return recorded_at(self.datasets, self.storm, self.plan, hour(hours)).get(region, Recorded())

    def notices(self, hours):
        return " ".join(list_notices(self.datasets, self.storm, hour(hours)))

    def stored(self):
        return {path: path.read_bytes() for path in (self.folder / "out").rglob("*.parquet")}


@pytest.fixture(scope="session")
def plan_file(tmp_path_factory):
    path = tmp_path_factory.mktemp("plan") / "plan.csv"
    path.write_text(PLAN)
    return path


@pytest.fixture(scope="session")
def plan(plan_file):
    return load_plan(plan_file)


@pytest.fixture
def desk(tmp_path, plan):
    return Desk(tmp_path, plan)
