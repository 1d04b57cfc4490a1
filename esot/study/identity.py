"""The id under which a study is published, and the columns that say what it was of."""

import json
from dataclasses import dataclass
from typing import Any

from esot.files.digests import identifier
from esot.process.series import IntensitySeries
from esot.settings import STUDY_SECTIONS, Settings


@dataclass(frozen=True, eq=False)
class StudyIdentity:
    storm: str
    region: str
    plan_id: str
    series: IntensitySeries
    settings: Settings

    @property
    def run_id(self) -> str:
        """The series stands for the forecasts, so the same storm from other files is the same run."""
        mean_kt = self.series.mean_kt.round(6).tolist()
        used = self.settings.flat(STUDY_SECTIONS)
        return identifier("r", [self.storm, self.region, self.plan_id, self.series.start, mean_kt, used])

    def columns(self) -> dict[str, Any]:
        """What every row of the study's ``evaluations`` shares."""
        return {
            "storm": self.storm,
            "region": self.region,
            "plan_id": self.plan_id,
            "settings": json.dumps(self.settings.flat(STUDY_SECTIONS)),
            "first_cycle": self.series.start,
            "last_period": len(self.series.cycles) - 1,
        }
