"""The speed of advice, and what the coast-wide backtest of the onset model finds."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import cycle

from benchmarks.measure import DATA, Figure, timed, workspace
from esot import ShelterPlan, StormForecasts, advise, load_forecasts, load_plan, replay
from esot.evidence.standard import county_region
from esot.geography.counties import load_state
from esot.nhc.forecasts import CountyForecast
from esot.nhc.products import CYCLE

HISTORY = DATA / "nhc-history"


def figures() -> Iterator[Figure]:
    yield from _one_region()
    yield _florida()
    yield from _onset_backtest()


def _threats(storm: StormForecasts) -> list[CountyForecast]:
    return [forecast for forecast in storm.forecasts if forecast.is_text and forecast.strength.max() > 0.2]


def _slowest(storm: StormForecasts, plan: ShelterPlan, forecasts: list[CountyForecast]) -> float:
    return max(timed(advise, storm, plan, forecast.published_at)[1] for forecast in forecasts)


def _florida() -> Figure:
    """Irma threatened every county at once."""
    files = [HISTORY / "wndprb_2006_2018.parquet", DATA / "nhc-tracks" / "official_forecasts_2006_2023.parquet"]
    irma = load_forecasts("irma-2017", files, state="FL")
    plan = ShelterPlan("FL", tuple(county_region("FL", fips) for fips in load_state("FL").fips))
    slowest = _slowest(irma, plan, _threats(irma)[::3])
    return Figure("Florida's 67 counties as regions, slowest of every third advisory of Irma", slowest, "{:.1f} s", 10)


def _one_region() -> Iterator[Figure]:
    florence = load_forecasts("florence")
    plan = load_plan()
    threats = _threats(florence)
    yield Figure("One region's advice, slowest of Florence", _slowest(florence, plan, threats), "{:.2f} s", 0.5)

    # Advisories with no threat cost almost nothing, so Florence's threatening ones are repeated.
    first = threats[0]
    sixty = tuple(
        replace(forecast, cycle=first.cycle + n * CYCLE, published_at=first.published_at + n * CYCLE)
        for n, forecast in zip(range(60), cycle(threats))
    )
    briefings, seconds = timed(list, replay(replace(florence, forecasts=sixty), plan))
    yield Figure(f"A replay of {len(briefings)} threatening advisories", seconds, "{:.0f} s", 60)


def _onset_backtest() -> Iterator[Figure]:
    inputs = "--wsp", HISTORY, "--wsp", DATA / "nhc-text", "--best-track", HISTORY / "hurdat2_2006_2023.txt"
    with workspace() as space:
        run = space.esot("backtest", *inputs, "--places", HISTORY / "places.csv", "--json")
    rules = {rule["rule"]: rule for rule in run.json["summary"]["rules"]}
    yield Figure(f"Coast-wide backtest of {rules['esot']['storms']} storms", run.seconds, "{:.0f} s", 600)
    yield Figure("Its peak memory", run.peak_gb, "{:.2f} GB", 4)
    for rival, target in (("p34_50", -0.15), ("tuned_threshold", -0.15), ("tuned_window", 0)):
        change = rules["esot"]["mean_cost"] / rules[rival]["mean_cost"] - 1
        yield Figure(f"Cost of `esot` against `{rival}`", change, "{:+.1%}", target)
