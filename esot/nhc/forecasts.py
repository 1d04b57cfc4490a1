"""One storm's forecasts by county: what studies and advice start from."""

from dataclasses import dataclass, replace
from datetime import datetime
from pathlib import Path
from typing import Self

import numpy as np

from esot.arrays import Array
from esot.files.bundles import load_bundle, save_bundle
from esot.nhc.products import REMARKS_JSON, Remarks, described, restored
from esot.nhc.storms import Storm, storm_by_id


@dataclass(frozen=True, eq=False)
class CountyForecast:
    """One product's cumulative ``probability[county, threshold, lead]`` for a whole state.

    GIS has the last lead only; its others are NaN. ``nearest_km[county]`` is the distance to the
    nearest place of the text product, and 0 for GIS.
    """

    source: str
    advisory: str | None
    name: str
    cycle: datetime
    published_at: datetime
    probability: Array
    nearest_km: Array

    @property
    def is_text(self) -> bool:
        return self.source == "text"

    @property
    def strength(self) -> Array:
        """[county, threshold]: the 120-hour probabilities."""
        return self.probability[..., -1]


@dataclass(frozen=True, eq=False)
class StormForecasts:
    """A storm's forecasts for one state, in order of publication, with remarks on what is missing."""

    storm: Storm
    state: str
    forecasts: tuple[CountyForecast, ...]
    remarks: Remarks = Remarks()

    def known_at(self, moment: datetime) -> Self:
        """Only what NHC had published by then."""
        known = tuple(forecast for forecast in self.forecasts if forecast.published_at <= moment)
        unreadable = tuple(bad for bad in self.remarks.unreadable if (bad.published_at or moment) <= moment)
        name = next((forecast.name for forecast in reversed(known) if forecast.name), "")
        storm = replace(self.storm, name=name) if name else storm_by_id(self.storm.id)
        return replace(self, storm=storm, forecasts=known, remarks=Remarks(unreadable))

    def by_cycle(self) -> dict[datetime, CountyForecast]:
        """Each cycle's best 120-hour forecast: GIS if there is one, or else the latest text."""
        ranked = sorted(self.forecasts, key=lambda forecast: (forecast.cycle, not forecast.is_text))
        return {forecast.cycle: forecast for forecast in ranked}

    def save(self, path: Path) -> None:
        description = {
            "storm": [self.storm.id, self.storm.name],
            "state": self.state,
            "forecasts": [described(forecast) for forecast in self.forecasts],
            "remarks": REMARKS_JSON.dump_python(self.remarks, mode="json"),
        }
        arrays = {name: np.array([getattr(f, name) for f in self.forecasts]) for name in ("probability", "nearest_km")}
        save_bundle(path, "storm", description, arrays)

    @classmethod
    def load(cls, path: Path) -> Self:
        description, arrays = load_bundle(path, "storm")
        entries = zip(description["forecasts"], arrays["probability"], arrays["nearest_km"], strict=True)
        return cls(
            storm_by_id(*description["storm"]),
            description["state"],
            tuple(CountyForecast(**restored(entry), probability=p, nearest_km=km) for entry, p, km in entries),
            REMARKS_JSON.validate_python(description["remarks"]),
        )
