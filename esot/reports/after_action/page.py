"""The after-action report of one storm."""

from collections.abc import Sequence
from datetime import datetime, timedelta

from markupsafe import Markup

from esot.clock import short_local_text
from esot.english import about, count, counted, listed, sentences
from esot.reports.after_action.account import Expected, RegionAccount, StormAccount, first_time, peak, summed
from esot.reports.drawing.charts import COLOURS, chart, time_axis
from esot.reports.page import Provenance, render_report
from esot.reports.tables import Table

_MOST_CHARTED = 6
_FEW_PEOPLE = 10
_LAST_STEP = timedelta(hours=6)  # so that the last figures can be seen
_UNKNOWN = "not recorded"


def after_action_page(provenance: Provenance, account: StormAccount, zone: str, verdict: str) -> str:
    """``verdict`` says how the season's refit of turnout scored."""
    findings = _findings(account)
    return render_report(
        "after-action",
        provenance,
        max((at for region in account.regions for at, _ in (*region.advised, *region.inside)), default=None),
        findings[0],
        account=account,
        findings=findings,
        table=_table(account, zone),
        charts=_charts(account.regions, zone),
        quiet=listed(account.quiet) if account.quiet else "",
        verdict=verdict,
    )


def _findings(account: StormAccount) -> list[str]:
    regions = account.regions
    opened = peak(summed(each.opened for each in regions))
    inside = peak(summed(each.inside for each in regions))
    ordered = counted(sum(peak(each.orders) or 0 for each in regions), "place")
    totals = sentences(
        f"Advised: {ordered}, adding up each region's largest order." if account.has_advice else "No advice is stored.",
        "No opening was recorded." if opened is None else f"Open at one time: up to {counted(opened, 'place')}.",
        "No head count was recorded." if inside is None else f"People inside at one time: up to {count(inside)}.",
    )
    findings = [totals, *_on_forecasts(regions)]

    if short := [each.title for each in regions if each.most_without_place]:
        findings.append(f"More people were counted than places were recorded open in {listed(short, most=8)}.")
    unforeseen = [each.title for each in regions if not each.orders and (peak(each.came) or 0) >= _FEW_PEOPLE]
    if unforeseen and account.has_advice:
        findings.append(f"People came, and no stored briefing orders a place, in {listed(unforeseen, most=8)}.")
    if unneeded := [each.title for each in regions if each.orders and peak(each.came) == 0]:
        findings.append(f"Places were advised, and every count was zero, in {listed(unneeded, most=8)}.")
    return findings


def _on_forecasts(regions: Sequence[RegionAccount]) -> list[str]:
    pairs = [(each.expected, came) for each in regions if each.expected and (came := peak(each.came)) is not None]
    if not pairs:
        return []
    above = sum(came > expected.high for expected, came in pairs)
    below = sum(came < int(expected.low) for expected, came in pairs)
    within = f"{len(pairs) - above - below} of {counted(len(pairs), 'region')} with a count"
    return [
        f"The people who came were within the range expected in {within}, above it in {above} and below in {below}."
    ]


def _table(account: StormAccount, zone: str) -> Table:
    header = (
        "Region", "First order", "First opened", "Largest order", "Most places open",
        "People expected", "Most who came", "Most without a place",
    )  # fmt: skip

    def when(time: datetime | None) -> str:
        return short_local_text(time, zone).split(" ", 1)[1].rsplit(" ", 1)[0] if time else "–"

    rows: Table = [header]
    for region in account.regions:
        times = when(first_time(region.orders)), when(first_time(region.opened))
        order = _figure(peak(region.orders), "none" if region.advised else "no advice")
        places = order, _figure(peak(region.opened))
        people = _expected(region.expected), _came(region), _figure(region.most_without_place, "–")
        rows.append((region.title, *times, *places, *people))
    return rows


def _figure(value: int | None, if_unknown: str = _UNKNOWN) -> str:
    return if_unknown if value is None else count(value)


def _expected(expected: Expected | None) -> str:
    if expected is None:
        return "–"
    if expected.median < _FEW_PEOPLE:
        return "almost nobody"
    low = about(expected.low) if expected.low >= _FEW_PEOPLE else "a few"
    return f"{about(expected.median)} ({low} to {about(expected.high)})"


def _came(region: RegionAccount) -> str:
    came = peak(region.came)
    inside = peak(region.inside)
    return _figure(came) if came == inside else f"{_figure(came)} ({_figure(inside)} inside)"


def _charts(regions: Sequence[RegionAccount], zone: str) -> list[tuple[str, Markup]]:
    groups = [(region.title, [region]) for region in regions[:_MOST_CHARTED]]
    if len(regions) > 1:
        groups = [("All regions", list(regions)), *groups[: _MOST_CHARTED - 1]]
    times = [at for region in regions for at, _ in (*region.advised, *region.opened, *region.inside)]
    if len(set(times)) < 2:
        return []
    return [(title, _timeline(title, group, zone, max(times) + _LAST_STEP)) for title, group in groups]


def _timeline(title: str, regions: Sequence[RegionAccount], zone: str, end: datetime) -> Markup:
    lines = (
        ("Last order", summed(each.orders for each in regions), COLOURS[0], "--"),
        ("Open", summed(each.opened for each in regions), COLOURS[3], "-"),
        ("People inside", summed(each.inside for each in regions), COLOURS[2], "-"),
    )
    with chart(f"Places ordered, places open and people inside over time: {title}", height=2.6) as made:
        for label, series, colour, dashes in lines:
            if series:
                times, values = zip((series[0][0], 0), *series, (end, series[-1][1]), strict=True)
                width = 2.4 if label == "People inside" else 1.4
                made.ax.step(times, values, dashes, where="post", color=colour, linewidth=width, label=label)
        made.ax.set_ylim(bottom=0)
        made.ax.yaxis.set_major_formatter("{x:,.0f}")
        time_axis(made.ax, zone)
        made.legend()
    return made.svg
