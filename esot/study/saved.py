"""A trained policy together with the model it was trained on, ready to be asked or saved."""

import operator
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from pydantic import TypeAdapter

from esot.arrays import Array
from esot.cost.period import CostModel
from esot.errors import InputError
from esot.files.bundles import load_bundle, save_bundle
from esot.policies.problem import Policy
from esot.policies.registry import policy_class
from esot.process.model import StormProcess, clipped
from esot.study.model import StudyModel

_COSTS_JSON = TypeAdapter(CostModel)


@dataclass(frozen=True, eq=False)
class StudyPolicy:
    name: str
    model: StudyModel
    rule: Policy

    @property
    def counties(self) -> tuple[str, ...]:
        return self.model.region.counties

    def decide(
        self, intensity_kt: Mapping[str, float] | Sequence[float] | Array, period: int, open_classes: int = 0
    ) -> int:
        """The last class that should be open after this period's order, given that ``open_classes`` are.

        Intensities are by county name, or in the order of ``counties``.
        """
        values_kt = self._in_county_order(intensity_kt)
        last = self.model.process.last_period
        if not 0 <= operator.index(period) < last:
            raise InputError(f"Orders are given in periods 0 to {last - 1}, not {period}.")

        region = self.model.region
        features = self.model.features(clipped(values_kt)[None], period)
        choices = self.rule.choices(features, period)[0]
        level = int(choices[region.level_of(open_classes)])
        return max(open_classes, region.class_at(level))

    def _in_county_order(self, intensity_kt: Mapping[str, float] | Sequence[float] | Array) -> Array:
        """[county], checked."""
        if isinstance(intensity_kt, Mapping):
            lacking = [county for county in self.counties if county not in intensity_kt]
            if lacking:
                raise InputError(f"No intensity for {', '.join(lacking)}.")
            intensity_kt = [intensity_kt[county] for county in self.counties]
        values_kt = np.asarray(intensity_kt, dtype=np.float32)
        has_one_each = values_kt.shape == (len(self.counties),)
        is_usable = np.isfinite(values_kt) & (values_kt >= 0)
        if not has_one_each or not is_usable.all():
            raise InputError(f"Give one finite intensity of 0 kt or more for each of {', '.join(self.counties)}.")
        return values_kt

    def save(self, path: str | Path) -> None:
        """Write one ``.npz`` file, with no pickle in it."""
        description = {
            "name": self.name,
            "costs": _COSTS_JSON.dump_python(self.model.costs, mode="json"),
            "process": self.model.process.to_json(),
        }
        save_bundle(Path(path), "policy", description, self.rule.arrays())


def load_policy(path: str | Path) -> StudyPolicy:
    """A policy from ``<out>/policies/`` or from ``StudyPolicy.save``."""
    saved, arrays = load_bundle(Path(path), "policy")
    costs = _COSTS_JSON.validate_python(saved["costs"])
    process = StormProcess.from_json(saved["process"])
    rule = policy_class(saved["name"])(**arrays)
    return StudyPolicy(saved["name"], StudyModel(costs, process), rule)
