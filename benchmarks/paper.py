"""The paper's tables, and the gaps to the bound on paths of another seed."""

from collections.abc import Iterator, Sequence
from typing import Any

from benchmarks.measure import DATA, Figure, workspace
from esot import Settings
from esot.reports.study.paper_tables import widest_miss
from esot.study.paper import CASES, paper_files, solve_case

_FRESH_SEED = 90_210  # no default was chosen by looking at these paths


def figures() -> Iterator[Figure]:
    with workspace() as space:
        run = space.esot("reproduce", "--data", DATA / "paper", "--json")
    yield Figure("`esot reproduce`, new Prefect database", run.seconds, "{:.0f} s", 180)
    yield from _against_the_printed(run.json["cases"])
    yield from _gaps_on_fresh_paths()


def _against_the_printed(cases: Sequence[dict[str, Any]]) -> Iterator[Figure]:
    central = [case for case in cases if case["table"] == 2 and case["region"] == "central"]
    differing = [case for case in central if case["policies"]["dpa"]["opening_periods"] != case["printed_openings"]]
    tied = [case for case in central if case["policies"]["dpa"]["is_tied"]]
    yield Figure("Table 2, Central: widest cost difference", widest_miss(central), "{:.1%}", 0.01)
    yield Figure("Rows of the four with other decisions", len(differing), "{}", 0)
    yield Figure("Rows where two periods nearly tie", len(tied), "{}")

    swapped = [case for case in cases if case["is_swapped"]]
    yield Figure("North and South, populations swapped", widest_miss(swapped), "{:.1%}")

    later = [case for case in cases if case["table"] > 2]
    saa_miss = widest_miss(later, "saa_published", "printed_saa")
    yield Figure("Tables 3 and 4, `saa_published`", saa_miss, "{:.1%}", 0.01)


def _gaps_on_fresh_paths() -> Iterator[Figure]:
    settings = Settings.from_preset("paper").updated({"simulation.seed": _FRESH_SEED})
    files = paper_files(DATA / "paper")
    later_cases = [case for case in CASES if case.table > 2]
    best_gaps = []
    for case in later_cases:
        rows = {row["policy"]: row for row in solve_case(case, files, settings)}
        gaps = {name: row["gap"] / row["lower_bound"] for name, row in rows.items()}
        best_gaps.append(min(gaps.values()))

        label = f"Table {case.table}, γ1 = 1/{case.penalty_divisor}, σ = {case.sigma:g}"
        target = 0.005 if case.sigma <= 5 else 0.01
        yield Figure(f"{label}: gap of `dpa`", gaps["dpa"], "{:.2%}", target)
        if case.sigma >= 10:
            change = rows["dpa"]["mean_cost"] / case.printed_dpa - 1
            yield Figure(f"{label}: against the printed DPA", change, "{:+.1%}")
    yield Figure("Widest gap of the best policy", max(best_gaps), "{:.2%}", 0.003)
