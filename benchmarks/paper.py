"""The paper's tables, and the gaps to the bound on paths of another seed."""

from collections.abc import Iterator, Sequence
from typing import Any

from benchmarks.measure import DATA, Figure, workspace
from esot import Settings
from esot.study.paper import CASES, paper_files, solve_case

_FRESH_SEED = 90_210  # no default was chosen by looking at these paths


def _widest_miss(cases: Sequence[dict[str, Any]], policy: str, printed: str) -> float:
    return max(abs(case["policies"][policy]["mean_cost"] / case[printed] - 1) for case in cases)


def figures() -> Iterator[Figure]:
    with workspace() as space:
        run = space.esot("reproduce", "--data", DATA / "paper", "--json")
    yield Figure("`esot reproduce`, new Prefect database", run.seconds, "{:.0f} s", 180)
    cases = run.json["cases"]
    central = [case for case in cases if case["table"] == 2 and case["region"] == "central"]
    swapped, later = [case for case in cases if case["is_swapped"]], [case for case in cases if case["table"] > 2]
    yield Figure(
        "Table 2, Central: widest cost difference", _widest_miss(central, "dpa", "printed_dpa"), "{:.1%}", 0.01
    )
    differing = sum(case["policies"]["dpa"]["opening_periods"] != case["printed_openings"] for case in central)
    yield Figure("Rows of the four with other decisions", differing, "{}", 0)
    yield Figure("Rows where two periods nearly tie", sum(case["policies"]["dpa"]["is_tied"] for case in central), "{}")
    yield Figure("North and South, populations swapped", _widest_miss(swapped, "dpa", "printed_dpa"), "{:.1%}")
    yield Figure("Tables 3 and 4, `saa_published`", _widest_miss(later, "saa_published", "printed_saa"), "{:.1%}", 0.01)

    settings = Settings.from_preset("paper").updated({"simulation.seed": _FRESH_SEED})
    best_gaps = []
    for case in (case for case in CASES if case.table > 2):
        rows = {row["policy"]: row for row in solve_case(case, paper_files(DATA / "paper"), settings)}
        gaps = {name: row["gap"] / row["lower_bound"] for name, row in rows.items()}
        best_gaps.append(min(gaps.values()))
        label = f"Table {case.table}, γ1 = 1/{case.penalty_divisor}, σ = {case.sigma:g}"
        yield Figure(f"{label}: gap of `dpa`", gaps["dpa"], "{:.2%}", 0.005 if case.sigma <= 5 else 0.01)
        if case.sigma >= 10:
            yield Figure(
                f"{label}: against the printed DPA", rows["dpa"]["mean_cost"] / case.printed_dpa - 1, "{:+.1%}"
            )
    yield Figure("Widest gap of the best policy", max(best_gaps), "{:.2%}", 0.003)
