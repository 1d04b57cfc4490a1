"""Our figures beside those that the paper prints."""

from collections.abc import Sequence

from esot.english import count
from esot.reports.study.tables import gap_text, periods_text
from esot.reports.tables import Record, Table


def reproduction_tables(cases: Sequence[Record]) -> list[tuple[str, str, Table]]:
    """Each table with its title and a sentence on what its numbers show."""
    central = [case for case in cases if case["table"] == 2 and case["region"] == "central"]
    swapped = [case for case in cases if case["is_swapped"]]
    own = [case for case in cases if case["region"] != "central" and not case["is_swapped"]]
    later = [case for case in cases if case["table"] != 2]
    saa_miss = widest_miss(later, "saa_published", "printed_saa")
    return [
        (
            "Table 2, Central",
            f"Costs are within {widest_miss(central):.1%} of those printed. Period 12 means never. A star marks a "
            "near tie: 45% to 55% of paths have a class open at the period shown or the one before.",
            _table_2(central),
        ),
        (
            "Table 2, North and South: populations swapped into Central",
            f"The printed rows are matched within {widest_miss(swapped):.1%} by Central's winds and capacities "
            "with only the populations changed, to those of the region's first seven counties.",
            _table_2(swapped),
        ),
        (
            "Table 2, North and South: their own inputs",
            "With each region's own winds and capacities (classes 1 to 4), costs differ from those printed "
            f"by up to {widest_miss(own):.1%}.",
            _table_2(own),
        ),
        ("Tables 3 and 4: DPA", "The gap is the excess over the lower bound, measured path by path.", _dpa(later)),
        (
            "Tables 3 and 4: SAA",
            f"The printed column is matched within {saa_miss:.1%} when SAA "
            "plans with a linear penalty and no lead, and is scored with the quadratic penalty and one period of "
            "lead. Fair saa plans with the costs that it is scored by. A saving is DPA's over SAA.",
            _saa(later),
        ),
    ]


def _cost(case: Record, policy: str) -> float:
    return case["policies"][policy]["mean_cost"]


def _miss(case: Record, policy: str, printed: str) -> float:
    """Our cost over the printed one, as a share of the printed one."""
    return _cost(case, policy) / case[printed] - 1


def widest_miss(cases: Sequence[Record], policy: str = "dpa", printed: str = "printed_dpa") -> float:
    return max(abs(_miss(case, policy, printed)) for case in cases)


def _cost_and_miss(case: Record, policy: str, printed: str) -> str:
    return f"{count(_cost(case, policy))} ({_miss(case, policy, printed):+.1%})"


def _label(case: Record) -> str:
    penalty = f"γ1 = 1/{case['penalty_divisor']}"
    if case["table"] == 2:
        return f"{case['region'].title()}, {penalty}"
    if case["table"] == 3:
        return f"Table 3, {penalty}"
    return f"Table 4, σ = {case['sigma']:g}"


def _table_2(cases: Sequence[Record]) -> Table:
    rows: Table = [("Case", "Printed", "dpa", "Printed periods", "dpa periods", "Lower bound")]
    for case in cases:
        dpa = case["policies"]["dpa"]
        row = (
            _label(case),
            count(case["printed_dpa"]),
            _cost_and_miss(case, "dpa", "printed_dpa"),
            ", ".join(map(str, case["printed_openings"])),
            periods_text(dpa),
            count(dpa["lower_bound"]),
        )
        rows.append(row)
    return rows


def _dpa(cases: Sequence[Record]) -> Table:
    rows: Table = [("Case", "Printed DPA", "dpa", "Gap", "regression", "Gap", "Lower bound")]
    for case in cases:
        regression = case["policies"]["regression"]
        row = (
            _label(case),
            count(case["printed_dpa"]),
            _cost_and_miss(case, "dpa", "printed_dpa"),
            gap_text(case["policies"]["dpa"]),
            count(regression["mean_cost"]),
            gap_text(regression),
            count(regression["lower_bound"]),
        )
        rows.append(row)
    return rows


def _saa(cases: Sequence[Record]) -> Table:
    rows: Table = [("Case", "Printed SAA", "saa_published", "Fair saa", "Printed saving", "Fair saving")]
    for case in cases:
        printed_saving = 1 - case["printed_dpa"] / case["printed_saa"]
        fair_saving = 1 - _cost(case, "dpa") / _cost(case, "saa")
        row = (
            _label(case),
            count(case["printed_saa"]),
            _cost_and_miss(case, "saa_published", "printed_saa"),
            count(_cost(case, "saa")),
            f"{printed_saving:.1%}",
            f"{fair_saving:.1%}",
        )
        rows.append(row)
    return rows
