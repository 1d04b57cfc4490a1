"""The speed of advice, and the coast-wide backtest."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import cycle

from benchmarks.measure import DATA, Figure, timed, workspace
from esot import advise, load_forecasts, load_plan, replay
from esot.nhc.products import CYCLE


def figures() -> Iterator[Figure]:
    florence, plan = load_forecasts("florence"), load_plan()
    threats = [forecast for forecast in florence.forecasts if forecast.is_text and forecast.strength.max() > 0.2]
    slowest = max(timed(advise, florence, plan, forecast.published_at)[1] for forecast in threats)
    yield Figure("One region's advice, slowest of Florence", slowest, "{:.2f} s", 1)

    # Advisories with no threat cost almost nothing, so Florence's threatening ones are repeated.
    first = threats[0]
    sixty = tuple(
        replace(forecast, cycle=first.cycle + n * CYCLE, published_at=first.published_at + n * CYCLE)
        for n, forecast in zip(range(60), cycle(threats))
    )
    briefings, seconds = timed(list, replay(replace(florence, forecasts=sixty), plan))
    yield Figure(f"A replay of {len(briefings)} threatening advisories", seconds, "{:.0f} s", 60)

    history = DATA / "nhc-history"
    inputs = "--wsp", history, "--wsp", DATA / "nhc-text", "--best-track", history / "hurdat2_2006_2023.txt"
    with workspace() as space:
        run = space.esot("backtest", *inputs, "--places", history / "places.csv", "--json")
    rules = {rule["rule"]: rule for rule in run.json["summary"]["rules"]}
    yield Figure(f"Coast-wide backtest of {rules['esot']['storms']} storms", run.seconds, "{:.0f} s", 600)
    yield Figure("Its peak memory", run.peak_gb, "{:.2f} GB", 4)
    for rival, target in (("p34_50", -0.15), ("tuned_threshold", -0.15), ("tuned_window", 0)):
        change = rules["esot"]["mean_cost"] / rules[rival]["mean_cost"] - 1
        yield Figure(f"Cost of `esot` against `{rival}`", change, "{:+.1%}", target)
