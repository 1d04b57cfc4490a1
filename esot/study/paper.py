"""The cases of the paper's Tables 2, 3 and 4 (Liu, Luo and Song, 2024), with the figures it prints."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from esot.errors import InputError
from esot.plan.model import Region
from esot.plan.read.reader import load_plan
from esot.policies.problem import Policy
from esot.policies.registry import train_policy
from esot.process.model import clipped, split_paths
from esot.process.series import IntensitySeries
from esot.settings import Settings
from esot.study.model import StudyModel
from esot.study.run import study_series

FILES = ("County_shelter.csv", "vunlarable.csv", "dummy_wind_Florence.csv")
_CLASSES = 4
_NOT_IN_PAPER = ("Horry", "Beaufort")  # their groups, N1-A and S5, are not among the paper's classes 1 to 4


@dataclass(frozen=True)
class Case:
    """With ``is_swapped``, the region lends only its populations to Central's winds and capacities."""

    table: int
    region: str
    penalty_divisor: int
    sigma: float
    printed_dpa: int
    printed_saa: int | None = None
    printed_openings: tuple[int, ...] = ()
    is_swapped: bool = False

    def settings(self, base: Settings) -> Settings:
        changes = {
            "costs.penalty_rate": 1 / self.penalty_divisor,
            "costs.penalty_power": 1 if self.table == 2 else 2,
            "process.sigma": self.sigma,
        }
        return base.updated(changes)


_NEVER = (12, 12, 12, 12)
_TABLE_2 = {
    "central": ((124_570, (1, 7, 7, 12)), (114_134, (7, 7, 7, 12)), (98_102, (7, 12, 12, 12)), (85_810, _NEVER)),
    "north": ((83_669, (7, 12, 12, 12)), (63_019, _NEVER), (50_611, _NEVER), (42_097, _NEVER)),
    "south": ((59_197, _NEVER), (44_401, _NEVER), (35_532, _NEVER), (29_564, _NEVER)),
}
_TABLE_3 = {60: (62_297, 62_495), 50: (86_493, 87_260), 40: (110_274, 118_024), 30: (129_595, 143_644)}
_TABLE_4 = {
    1.5: (110_044, 117_876),
    3: (112_998, 119_603),
    5: (118_267, 128_841),
    10: (130_185, 155_150),
    20: (141_657, 197_184),
}
_TABLE_2_DIVISORS = (30, 40, 50, 60)
_USUAL_DIVISOR = 40
_USUAL_SIGMA = 1.5


def _table_2_cases(region: str, is_swapped: bool) -> Iterator[Case]:
    for divisor, (cost, openings) in zip(_TABLE_2_DIVISORS, _TABLE_2[region], strict=True):
        yield Case(2, region, divisor, _USUAL_SIGMA, cost, printed_openings=openings, is_swapped=is_swapped)


def _cases() -> Iterator[Case]:
    yield from _table_2_cases("central", is_swapped=False)
    for region in ("north", "south"):
        yield from _table_2_cases(region, is_swapped=True)
        yield from _table_2_cases(region, is_swapped=False)
    for divisor, (dpa, saa) in _TABLE_3.items():
        yield Case(3, "central", divisor, _USUAL_SIGMA, dpa, saa)
    for sigma, (dpa, saa) in _TABLE_4.items():
        yield Case(4, "central", _USUAL_DIVISOR, sigma, dpa, saa)


CASES = tuple(_cases())


def paper_files(folder: Path) -> list[Path]:
    lacking = [name for name in FILES if not (folder / name).is_file()]
    if lacking:
        raise InputError(f"{folder}: {', '.join(lacking)} not found. The paper's three input files are needed.")
    return [folder / name for name in FILES]


def case_region(case: Case, shelters: Path, populations: Path) -> Region:
    plan = load_plan(shelters, populations)
    if not case.is_swapped:
        return _as_in_paper(plan.region(case.region))

    central = _as_in_paper(plan.region("central"))
    lender = _as_in_paper(plan.region(case.region))
    if len(lender.counties) < len(central.counties):
        raise InputError(f"{shelters}: {lender.title} has fewer counties than Central, unlike the paper's plan.")
    alphabetical = sorted(zip(lender.counties, lender.population, strict=True))
    lent = tuple(people for _, people in alphabetical[: len(central.counties)])
    return replace(central, name=f"{case.region} populations", population=lent)


def _as_in_paper(region: Region) -> Region:
    kept = [at for at, county in enumerate(region.counties) if county not in _NOT_IN_PAPER]
    capacity = [region.capacity[at][:_CLASSES] for at in kept]
    places_by_class = np.sum(capacity, axis=0)
    last_class = int(np.flatnonzero(places_by_class)[-1]) + 1
    return replace(
        region,
        counties=tuple(region.counties[at] for at in kept),
        fips=tuple(region.fips[at] for at in kept),
        population=tuple(region.population[at] for at in kept),
        capacity=tuple(row[:last_class] for row in capacity),
    )


def solve_case(case: Case, files: list[Path], base: Settings) -> list[dict[str, Any]]:
    """An evaluation record for each policy. Tables 3 and 4 add ``saa_published``."""
    shelters, populations, winds = files
    settings = case.settings(base)
    region = case_region(case, shelters, populations)
    series = IntensitySeries.from_file(winds, region, starts_at_zero=True)
    extra_rules = {"saa_published": _saa_as_published} if case.printed_saa else {}
    study = study_series(series, region, settings, extra_rules)

    last_period = study.process.last_period
    never_for_absent_classes = [last_period for _ in range(region.class_count, _CLASSES)]
    records = study.evaluations.to_dict("records")
    for record in records:
        decisions = study.decisions[study.decisions["policy"] == record["policy"]]
        record["is_tied"] = _has_tie(decisions, record["opening_periods"])
        record["opening_periods"] += never_for_absent_classes
        record["region"] = region.name
        record["first_cycle"] = series.start
        record["last_period"] = last_period
    return records


def _saa_as_published(model: StudyModel, settings: Settings) -> Policy:
    """SAA that plans with a linear penalty and no lead, whatever it is then scored with."""
    planned = settings.updated({"costs.penalty_power": 1, "costs.lead_periods": 0})
    train_kt = clipped(split_paths(model.process, settings.simulation, "train"))
    planned_model = StudyModel.from_settings(model.region, model.process, planned)
    return train_policy("saa", planned_model.problem(train_kt))


def _has_tie(decisions: pd.DataFrame, majority_periods: list[int]) -> bool:
    """Whether, for any class, other paths could well tip the majority to a neighbouring period."""
    by_class = decisions.groupby("shelter_class")["opening_period"]
    for (_, periods), chosen in zip(by_class, majority_periods, strict=True):
        share_by_then = (periods <= chosen).mean()
        share_before = (periods < chosen).mean()
        margin = min(abs(share_by_then - 0.5), abs(share_before - 0.5))
        if margin < 0.05:
            return True
    return False
