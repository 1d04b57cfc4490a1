"""Results as text for the terminal."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from esot.advice.results import Briefing
from esot.cli.terminal import Terminal
from esot.clock import local_text
from esot.geography.counties import STATES
from esot.plan.model import ShelterPlan
from esot.reports import tables, wording
from esot.reports.wording import count

if TYPE_CHECKING:
    from esot.flows.backtest import BacktestResult
    from esot.flows.batch import Outcome
    from esot.flows.study import StudyResult
    from esot.flows.tune import Tuning


def show_study(terminal: Terminal, result: "StudyResult", state: str) -> None:
    best = tables.cheapest(result.evaluations)
    terminal.heading(result.title)
    terminal.table(tables.policy_table(result.evaluations))
    terminal.table(tables.risk_table(result.evaluations))
    terminal.say(f"Shortfall that no policy can cover: {count(best['shortfall_person_periods'])} person-periods.")
    terminal.heading(f"Opening times ({best['policy']})")
    for shelter_class, period in enumerate(best["opening_periods"], start=1):
        terminal.say(f"  Class {shelter_class}: {wording.opening_time(period, result.cycles, STATES[state][1])}")
    terminal.path("Report", result.report)


def show_backfill(terminal: Terminal, outcomes: Sequence["Outcome"]) -> None:
    rows = [("Storm", "Status", "Cheapest policy", "Mean cost", "Opening periods")]
    for outcome in outcomes:
        if outcome.study:
            policy, cost, *_, periods = tables.policy_table([tables.cheapest(outcome.study.evaluations)])[1]
            rows.append((outcome.label, outcome.status, policy, cost, periods))
    if len(rows) > 1:
        terminal.table(rows, left=3)
    for status in ("skipped", "failed"):
        reasons = ((outcome.label, outcome.reason) for outcome in outcomes if outcome.status == status)
        for reason, labels in tables.by_reason(reasons).items():
            terminal.say(f"{status.title()}: {'; '.join(labels)}. {reason}")


def show_tuning(terminal: Terminal, result: "Tuning") -> None:
    rows = [("Depth", "Extra width", "Learning rate", "Steps", "Validation cost", "Gap", "Seconds")]
    for trial in result.trials:
        depth, width, rate, steps = (f"{trial[name]:g}" for name in ("depth", "extra_width", "learning_rate", "steps"))
        rows.append(
            (
                depth,
                width,
                rate,
                steps,
                count(trial["mean_cost"]),
                f"{trial['gap']:,.1f}",
                f"{trial['train_seconds']:.1f}",
            )
        )
    terminal.table(rows, left=0)
    terminal.path("The best, for --config", result.settings_file)


def show_briefing(terminal: Terminal, briefing: Briefing) -> None:
    zone = wording.zone_of(briefing)
    terminal.heading(f"{briefing.title}, as of {local_text(briefing.at, zone)}")
    if not briefing.regions:
        terminal.say(f"{wording.summary(briefing)}. {briefing.reason}", is_bold=True)
        terminal.say("Check hurricanes.gov and your local forecast office." * (briefing.status == "no_advice"))
    else:
        terminal.say(wording.issued(briefing), briefing.basis)
    for region in briefing.regions:
        terminal.heading(f"{region.title}: {wording.headline(region)}")
        terminal.say(wording.lateness(region, briefing), is_bold=True)
        rows: tables.Table = [(*tables.CLASS_HEADER, "Likely order", "Last order in time")]
        for advice in region.classes:
            times = wording.likely_order(advice, briefing), wording.last_order(advice, briefing)
            rows.append((*tables.class_cells(advice), *times))
        terminal.table(rows, left=2)
        terminal.say(
            wording.demand(region), wording.changes(region), wording.sensitivity(region), wording.far_counties(region)
        )
    terminal.say(*briefing.notices, wording.SCOPE)


def show_backtest(terminal: Terminal, result: "BacktestResult") -> None:
    esot = result.summary["rules"][0]
    terminal.heading(f"{esot['storms']} storms, {esot['episodes']:,} episodes; 95% intervals from resampling storms")
    terminal.table(tables.backtest_table(result.summary))
    for reason, storms in tables.by_reason(result.summary["unscored"].items()).items():
        names = ", ".join(storms) if len(storms) <= 20 else f"{len(storms)} storms, which the report names"
        terminal.say(f"Not scored: {names}. {reason}")
    terminal.path("Report", result.report)


def show_plan(terminal: Terminal, plan: ShelterPlan) -> None:
    for region in plan.regions:
        terminal.heading(f"{region.title} ({plan.state})")
        rows = [("County", "FIPS", "Population", *(f"Class {k + 1}" for k in range(region.class_count)), "Places")]
        for county, fips, people, places in zip(
            region.counties, region.fips, region.population, region.capacity, strict=True
        ):
            rows.append(
                (county, fips, "unknown" if people is None else count(people), *map(count, places), count(sum(places)))
            )
        totals = [sum(column) for column in zip(*region.capacity, strict=True)]
        everyone = "unknown" if region.lacks_population else count(region.people.sum())
        terminal.table([*rows, ("Total", "", everyone, *map(count, totals), count(sum(totals)))], left=2)
