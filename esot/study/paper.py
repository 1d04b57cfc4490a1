"""The cases of the paper's Tables 2, 3 and 4 (Liu, Luo and Song, 2024), with the figures it prints."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from esot.errors import InputError
from esot.plan.model import Region
from esot.plan.reader import load_plan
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
        power = 1 if self.table == 2 else 2
        changes = {"costs.penalty_rate": 1 / self.penalty_divisor, "costs.penalty_power": power}
        return base.updated(changes | {"process.sigma": self.sigma})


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
CASES = (
    *(
        Case(2, region, divisor, 1.5, cost, None, openings, is_swapped)
        for region, rows in _TABLE_2.items()
        for is_swapped in ((False,) if region == "central" else (True, False))
        for divisor, (cost, openings) in zip((30, 40, 50, 60), rows, strict=True)
    ),
    *(Case(3, "central", divisor, 1.5, *printed) for divisor, printed in _TABLE_3.items()),
    *(Case(4, "central", 40, sigma, *printed) for sigma, printed in _TABLE_4.items()),
)


def paper_files(folder: Path) -> list[Path]:
    if lacking := [name for name in FILES if not (folder / name).is_file()]:
        raise InputError(f"{folder}: {', '.join(lacking)} not found. The paper's three input files are needed.")
    return [folder / name for name in FILES]


def case_region(case: Case, shelters: Path, populations: Path) -> Region:
    plan = load_plan(shelters, populations)
    if not case.is_swapped:
        return _as_in_paper(plan.region(case.region))
    central, lender = _as_in_paper(plan.region("central")), _as_in_paper(plan.region(case.region))
    people = [people for _, people in sorted(zip(lender.counties, lender.population, strict=True))]
    if len(people) < len(central.counties):
        raise InputError(f"{shelters}: {lender.title} has fewer counties than Central, unlike the paper's plan.")
    return replace(central, name=f"{case.region} populations", population=tuple(people[: len(central.counties)]))


def _as_in_paper(region: Region) -> Region:
    kept = [at for at, county in enumerate(region.counties) if county not in _NOT_IN_PAPER]
    capacity = [region.capacity[at][:_CLASSES] for at in kept]
    classes = int(np.flatnonzero(np.sum(capacity, axis=0))[-1]) + 1
    return replace(
        region,
        counties=tuple(region.counties[at] for at in kept),
        fips=tuple(region.fips[at] for at in kept),
        population=tuple(region.population[at] for at in kept),
        capacity=tuple(row[:classes] for row in capacity),
    )


def solve_case(case: Case, files: list[Path], base: Settings) -> list[dict[str, Any]]:
    """An evaluation record for each policy. Tables 3 and 4 add ``saa_published``."""
    settings, region = case.settings(base), case_region(case, *files[:2])
    series = IntensitySeries.from_file(files[2], region, starts_at_zero=True)
    study = study_series(series, region, settings, {"saa_published": _saa_as_published} if case.printed_saa else {})
    records = study.evaluations.to_dict("records")
    for record in records:
        own = study.decisions[study.decisions["policy"] == record["policy"]]
        by_class = zip(own.groupby("shelter_class")["opening_period"], record["opening_periods"], strict=True)
        record["is_tied"] = any(_is_tied(periods.to_numpy(), chosen) for (_, periods), chosen in by_class)
        record["opening_periods"] += [study.process.last_period] * (_CLASSES - region.class_count)
        record |= {"region": region.name, "first_cycle": series.start, "last_period": study.process.last_period}
    return records


def _saa_as_published(model: StudyModel, settings: Settings) -> Policy:
    """SAA that plans with a linear penalty and no lead, whatever it is then scored with."""
    planned = settings.updated({"costs.penalty_power": 1, "costs.lead_periods": 0})
    train_kt = clipped(split_paths(model.process, settings.simulation, "train"))
    return train_policy("saa", StudyModel.from_settings(model.region, model.process, planned).problem(train_kt))


def _is_tied(periods: np.ndarray, chosen: int) -> bool:
    """Whether other paths could well tip the majority to a neighbouring period."""
    margin = min(abs(np.mean(periods <= chosen) - 0.5), abs(np.mean(periods < chosen) - 0.5))
    return bool(margin < 0.05)
