"""The stage that reads real head counts and evacuation orders."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from esot.evidence.cases import CountedCase, counted_cases
from esot.evidence.counts import read_counts
from esot.evidence.orders import Evacuations, read_evacuations
from esot.plan.model import ShelterPlan
from esot.tasks.cache.stage import stage


@dataclass(frozen=True)
class Evidence:
    cases: list[CountedCase]
    evacuations: Evacuations
    notices: list[str]


@stage("read the counts and orders")
def read_evidence(
    folder: Path, counts: Sequence[Path], orders: Path | None, plan: ShelterPlan | None, state: str
) -> Evidence:
    cases, notices = counted_cases(read_counts(counts, state), plan)
    evacuations = read_evacuations(orders, state) if orders else Evacuations()
    return Evidence(cases, evacuations, [*notices, *evacuations.notices])
