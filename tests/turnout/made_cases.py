"""Storms whose counts by county come from a known probit."""

from dataclasses import replace

import numpy as np

from esot.turnout.case import Case, Parts
from esot.turnout.probit import Probit

BY_COUNTY = Probit(intercept=-4.3, hurricane=0.9, severity=1.1, sigma=0.3, later_weight=0.4, size_power=-0.2)
COUNTIES = 10


def county_cases(storms, probit, times=1.0, sigma=0.0, year=2030):
    rng = np.random.default_rng(year)
    residents = np.geomspace(20_000, 2e6, COUNTIES)
    cases = []
    for number in range(storms):
        chance_50 = rng.uniform(0.2, 0.95, COUNTIES)
        strength = np.column_stack([np.ones(COUNTIES), chance_50, chance_50 * rng.uniform(0.1, 0.9, COUNTIES)])
        wind_kt = np.array([rng.uniform(70, 140)])
        soon = rng.uniform(0, 1, (1, COUNTIES, 1))
        parts = Parts(np.zeros(COUNTIES), np.arange(COUNTIES))
        case = Case(f"AL{number + 30}{year}", 0, residents, strength[None], wind_kt, soon, residents, parts)
        people = (case.projected_parts(probit) * times * rng.lognormal(0, sigma)).round()
        cases.append(replace(case, people=int(people.sum()), parts=replace(parts, people=people)))
    return cases
