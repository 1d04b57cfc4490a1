"""The output folders that releases wrote from made-up inputs."""

import json
import shutil
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from esot.data_contracts import CONTRACTS


@dataclass(frozen=True)
class Release:
    name: str

    @property
    def folder(self):
        return Path(__file__).parent / self.name

    @property
    def plan(self):
        return self.folder / "plan.csv"

    @property
    def stored(self):
        return json.loads((self.folder / "stored.json").read_text())

    @property
    def datasets(self):
        return sorted(
            each.name for each in (self.folder / "out").iterdir() if each.is_dir() and each.name != "policies"
        )

    def dataset(self, name):
        assert name in CONTRACTS
        return pd.read_parquet(self.folder / "out" / name)

    def copy_to(self, out):
        return shutil.copytree(self.folder / "out", out)


FIRST, SECOND = RELEASES = Release("format-1"), Release("format-2")
