"""The turnout backtest's tables, for the terminal and the report."""

from typing import TYPE_CHECKING

from esot.backtest.turnout.by_county import WELL_PLACED, CountyCase, CountyPlaces, CountySummary
from esot.backtest.turnout.counted import LARGE_CASE_PEOPLE, CountedScore, PeakSummary, PlaceSummary
from esot.backtest.turnout.evacuations import FIRST_CLASS, NoticeSummary
from esot.backtest.turnout.rivals import COVER, CUTS, HINDSIGHT, MEAN_CUTS, Saving
from esot.backtest.turnout.steadiness import Steadiness
from esot.english import counted
from esot.nhc.storms import storm_by_id

if TYPE_CHECKING:
    from esot.backtest.turnout.run import TurnoutSummary

Table = list[tuple[str, ...]]

_RIVALS = {
    COVER: "the best tuned cover rule",
    CUTS: "the best tuned cuts",
    MEAN_CUTS: "cuts on residents' mean chance",
    HINDSIGHT: "hindsight",
}


def headline_table(summary: "TurnoutSummary") -> Table:
    rows: Table = [("Test", "Result")]
    if summary.peaks:
        rows += _peak_rows(summary.peaks)
    if summary.places:
        rows += _place_rows(summary.places)
    if summary.by_county:
        rows += _county_rows(summary.by_county)
    for notice in summary.notice:
        rows += _notice_rows(notice, summary.regions)
    if summary.savings:
        rows.append(("Modelled turnout", f"{summary.modelled_cases} cases in {summary.modelled_storms} storms"))
    rows += [_saving_row(saving) for saving in summary.savings]
    if summary.steadiness.orders:
        rows.append(_steadiness_row(summary.steadiness))
    return rows


def _of(part: int, whole: int) -> str:
    return f"{part:,} of {whole:,} ({part / whole:.0%})" if whole else "none to score"


def _peak_rows(peaks: PeakSummary) -> Table:
    side = "low" if peaks.bias < 1 else "high"
    plain = "endless" if peaks.plain_median_error is None else f"{peaks.plain_median_error:.2f} times"
    return [
        (f"Peak, {peaks.cases} cases in {peaks.storms} storms: median error", f"{peaks.median_error:.2f} times"),
        ("  with nothing added to small counts", plain),
        ("  root-mean-square error", f"{peaks.rms_error:.2f} times"),
        ("  bias", f"{max(peaks.bias, 1 / peaks.bias):.2f} times {side}"),
        ("The 80% range holds the count", f"{_of(peaks.within_range, peaks.cases)}; {peaks.over_range} above it"),
    ]


def _place_rows(places: PlaceSummary) -> Table:
    rows: Table = []
    if places.share_placed is not None:
        large = f"Cases of {LARGE_CASE_PEOPLE} people or more"
        rows += [
            (f"{large}: 90% of person-hours placed", _of(places.large_90_percent_placed, places.large_cases)),
            ("  95% placed", _of(places.large_95_percent_placed, places.large_cases)),
            ("  all their person-hours", f"{places.share_placed:.1%} placed"),
        ]
    listed = "" if places.places_listed is None else f"; really listed, {places.places_listed:,}"
    return [*rows, (f"Peak places over {places.cases} cases", f"{places.places_advised:,}{listed}")]


def _county_rows(counties: CountySummary) -> Table:
    storms = counted(counties.storms, "storm")
    rows: Table = [("Each county as its own region", f"{counted(counties.counties, 'case')} in {storms}")]
    if counties.places_listed is not None:
        rows.append(("  places really listed", f"{counties.places_listed:,}"))
    if counties.median_error is not None:
        rows.append((f"  peak of {LARGE_CASE_PEOPLE} or more: median error", f"{counties.median_error:.2f} times"))
    rows += _county_place_rows("On forecasts alone", counties.without_counts, counties.large_counties)
    rows += _county_place_rows("Told each head count", counties.with_counts, counties.large_counties)
    return rows


def _county_place_rows(how: str, places: CountyPlaces, large_counties: int) -> Table:
    test = f"{how}: counties of {LARGE_CASE_PEOPLE} or more, {WELL_PLACED:.0%} placed"
    rows: Table = [(test, _of(places.well_placed, large_counties))]
    if places.share_placed is not None:
        rows.append(("  all their person-hours", f"{places.share_placed:.1%} placed"))
    return [
        *rows,
        ("  peak places, in all counties", f"{places.places_advised:,}"),
        ("  of those, where nobody came", f"{places.places_where_nobody_came:,}"),
    ]


def _notice_rows(notice: NoticeSummary, regions: str) -> Table:
    first_class = "The first class" if regions == "plan" else "0.1% of residents"
    what = first_class if notice.measure == FIRST_CLASS else "Any places"
    return [
        (f"{what} advised 12 h before a mandatory order", _of(notice.in_time, notice.orders)),
        ("  false alarms: advised, and no order came", _of(notice.false_alarms, notice.advised)),
    ]


def _saving_row(saving: Saving) -> tuple[str, str]:
    direction = "cheaper" if saving.saving >= 0 else "dearer"
    test = f"  against {_RIVALS[saving.rival]}, at cost {saving.unsheltered_cost:g}"
    low, high = (saving.low, saving.high) if saving.saving >= 0 else (-saving.high, -saving.low)
    return test, f"{abs(saving.saving):.1%} {direction} ({low:.0%} to {high:.0%})"


def _steadiness_row(steadiness: Steadiness) -> tuple[str, str]:
    withdrawn = _of(steadiness.withdrawn, steadiness.orders)
    return "Ignored orders withdrawn at the next advisory", f"{withdrawn}; {steadiness.reduced} reduced"


def case_table(cases: list[CountedScore]) -> Table:
    header = ("Storm", "Region", "Counted", "Expected", "80% range", "Places advised", "Really listed", "Placed")
    return [header, *map(_case_row, cases)]


def _case_row(case: CountedScore) -> tuple[str, ...]:
    return (
        storm_by_id(case.storm).title,
        case.region,
        f"{case.people:,}",
        f"{case.expected_median:,.0f}",
        f"{case.expected_low:,.0f} to {case.expected_high:,.0f}",
        f"{case.places_advised:,}",
        "–" if case.places_listed is None else f"{case.places_listed:,}",
        "–" if case.share_placed is None else f"{case.share_placed:.0%}",
    )


def short_county_table(cases: list[CountyCase]) -> Table:
    header = ("Storm", "County", "Counted", "Expected", "Places advised", "Placed", "Placed, if told the counts")
    return [header, *map(_county_row, cases)]


def _county_row(case: CountyCase) -> tuple[str, ...]:
    return (
        storm_by_id(case.storm).title,
        f"{case.county}, {case.state}",
        f"{case.people:,}",
        f"{case.expected_median:,.0f}",
        f"{case.places_advised:,}",
        f"{case.person_hours_placed / case.person_hours:.0%}",
        f"{case.person_hours_placed_with_counts / case.person_hours:.0%}",
    )
