"""Our figures beside those that the paper prints."""

from collections.abc import Sequence

from esot.reports.tables import Record, Table, gap_text, periods_text
from esot.reports.wording import count


def reproduction_tables(cases: Sequence[Record]) -> list[tuple[str, str, Table]]:
    """Each table with its title and a sentence on what its numbers show."""
    central = [case for case in cases if case["table"] == 2 and case["region"] == "central"]
    swapped = [case for case in cases if case["is_swapped"]]
    own = [case for case in cases if case["region"] != "central" and not case["is_swapped"]]
    later = [case for case in cases if case["table"] != 2]
    return [
        (
            "Table 2, Central",
            f"Costs are within {_widest_miss(central)} of those printed. Period 12 means never. A star marks a "
            "near tie: 45% to 55% of paths have a class open at the period shown or the one before.",
            _table_2(central),
        ),
        (
            "Table 2, North and South: populations swapped into Central",
            f"The printed rows are matched within {_widest_miss(swapped)} by Central's winds and capacities "
            "with only the populations changed, to those of the region's first seven counties.",
            _table_2(swapped),
        ),
        (
            "Table 2, North and South: their own inputs",
            "With each region's own winds and capacities (classes 1 to 4), costs differ from those printed "
            f"by up to {_widest_miss(own)}.",
            _table_2(own),
        ),
        ("Tables 3 and 4: DPA", "The gap is the excess over the lower bound, measured path by path.", _dpa(later)),
        (
            "Tables 3 and 4: SAA",
            f"The printed column is matched within {_widest_miss(later, 'saa_published', 'printed_saa')} when SAA "
            "plans with a linear penalty and no lead, and is scored with the quadratic penalty and one period of "
            "lead. Fair saa plans with the costs that it is scored by. A saving is DPA's over SAA.",
            _saa(later),
        ),
    ]


def _cost(case: Record, policy: str) -> float:
    return case["policies"][policy]["mean_cost"]


def _widest_miss(cases: Sequence[Record], policy: str = "dpa", printed: str = "printed_dpa") -> str:
    return f"{max(abs(_cost(case, policy) / case[printed] - 1) for case in cases):.1%}"


def _beside(case: Record, policy: str, printed: str) -> tuple[str, str]:
    return count(case[printed]), f"{count(_cost(case, policy))} ({_cost(case, policy) / case[printed] - 1:+.1%})"


def _label(case: Record) -> str:
    where = case["region"].title() if case["table"] == 2 else f"Table {case['table']}"
    return f"{where}, σ = {case['sigma']:g}" if case["table"] == 4 else f"{where}, γ1 = 1/{case['penalty_divisor']}"


def _table_2(cases: Sequence[Record]) -> Table:
    rows: Table = [("Case", "Printed", "dpa", "Printed periods", "dpa periods", "Lower bound")]
    for case in cases:
        dpa = case["policies"]["dpa"]
        periods = ", ".join(map(str, case["printed_openings"])), periods_text(dpa)
        rows.append((_label(case), *_beside(case, "dpa", "printed_dpa"), *periods, count(dpa["lower_bound"])))
    return rows


def _dpa(cases: Sequence[Record]) -> Table:
    rows: Table = [("Case", "Printed DPA", "dpa", "Gap", "regression", "Gap", "Lower bound")]
    for case in cases:
        dpa, regression = case["policies"]["dpa"], case["policies"]["regression"]
        others = count(regression["mean_cost"]), gap_text(regression), count(regression["lower_bound"])
        rows.append((_label(case), *_beside(case, "dpa", "printed_dpa"), gap_text(dpa), *others))
    return rows


def _saa(cases: Sequence[Record]) -> Table:
    rows: Table = [("Case", "Printed SAA", "saa_published", "Fair saa", "Printed saving", "Fair saving")]
    for case in cases:
        savings = 1 - case["printed_dpa"] / case["printed_saa"], 1 - _cost(case, "dpa") / _cost(case, "saa")
        published = _beside(case, "saa_published", "printed_saa")
        rows.append((_label(case), *published, count(_cost(case, "saa")), *(f"{share:.1%}" for share in savings)))
    return rows
