"""``esot refit --counts`` and ``esot backtest --score turnout``, as a user sees them."""

import pandas as pd
import pytest

from esot.turnout.probit import load_turnout_fit
from tests.support import products as made
from tests.support.products import HOUR, issued_at

FEW = ["--set", "advice.paths=200"]


@pytest.mark.slow
def test_an_agency_fits_its_own_counts_and_is_advised_by_them(esot, tmp_path, out):
    def expected(*flags):
        result = esot("advise", "florence", "--at", "2018-09-12T15:00Z", "--json", *flags)
        return result.json["briefings"][0]["regions"][0]["demand_median"]

    (tmp_path / "plan.csv").write_text("county,demand,capacity\nHorry,6000,20000\n")
    (tmp_path / "counts.csv").write_text("storm,county,people\nflorence-2018,Horry,9000\nAL052019,Horry,4000\n")
    plan = "--plan", "plan.csv"
    result = esot("refit", "--counts", "counts.csv", "--offline", *plan)
    assert "from 2 cases in 2 storms" in result.out and "only the level of turnout" in result.err
    assert expected(*plan, "--set", f"advice.turnout_file={out / 'turnout.json'}") > 1.3 * expected(*plan)


@pytest.mark.slow
def test_recorded_counts_give_a_new_fit_that_is_used_only_once_chosen(esot, cli, tmp_path, out):
    (tmp_path / "plan.csv").write_text("county,demand,capacity\nHorry,6000,20000\n")
    plan = "--plan", "plan.csv"
    cli("record", "florence", "--people", "9000", "--at", "2018-09-14T03:00Z", *plan)
    result = esot("refit", "--recorded", "--offline", *plan)
    assert "too soon to tell" in result.out and "may count those people twice" in " ".join(result.err.split())
    (file,) = out.glob("turnout*.json")
    assert file.name != "turnout.json" and load_turnout_fit(file).cases == load_turnout_fit().cases + 1


@pytest.mark.slow
def test_a_backtest_scores_what_it_can_and_names_the_rest(esot, tmp_path, out):
    made.write_storm(tmp_path / "wsp", storm="AL302024")
    made.write_storm(tmp_path / "wsp", storm="AL312024", strength=0.7)
    (tmp_path / "plan.csv").write_text("county,demand,capacity\nCharleston,7000,20000\n")
    counts = [("AL302024", issued_at(12) + hours * HOUR, people) for hours, people in ((12, 500), (36, 0))]
    counts.append(("AL322024", issued_at(12), 10))
    lines = [f"{storm},45019,{time:%FT%RZ},{people}\n" for storm, time, people in counts]
    (tmp_path / "counts.csv").write_text("storm,county_fips,time,people\n" + "".join(lines))
    (tmp_path / "orders.csv").write_text(f"storm,county_fips,effective_at\nAL302024,45019,{issued_at(1):%FT%RZ}\n")

    flags = "--wsp", "wsp", "--plan", "plan.csv", "--counts", "counts.csv", "--orders", "orders.csv"
    result = esot("backtest", "--score", "turnout", *flags, *FEW)
    assert "AL322024. None of its forecasts is at hand" in result.out
    (case,) = pd.read_parquet(out / "turnout_cases").itertuples()
    assert (case.people, case.person_hours, case.person_hours_placed) == (500, 12_000, 12_000)
    (county,) = pd.read_parquet(out / "turnout_evacuations").itertuples()
    assert county.any_places_at > county.ordered_at == issued_at(1)
    assert len(pd.read_parquet(out / "turnout_costs")) == 2 * 5 * 3
    (alone,) = pd.read_parquet(out / "turnout_counties").itertuples()
    assert (alone.county, alone.people, alone.person_hours_placed) == ("Charleston", 500, 12_000)
    assert "Each county as its own region" in result.out
    assert "Expected against counted" in next(out.glob("reports/backtest-*")).read_text()


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["backtest", "--wsp", "."], "Give --best-track FILE, or choose --score turnout"),
        (["backtest", "--wsp", ".", "--counts", "c.csv"], "need --score turnout"),
        (["backtest", "--wsp", ".", "--score", "turnout", "--counts", "c.csv"], "c.csv: cannot be read"),
        (["refit", "--recorded", "--counts", "c.csv"], "not both"),
        (["refit"], "Give past products with --wsp"),
    ],
)
def test_flags_that_do_not_fit_are_refused(cli, words, cause):
    assert cause in cli(*words, code=2).err


@pytest.mark.slow
def test_a_replay_draws_counts_and_is_not_advised_by_them(esot, tmp_path, out):
    made.write_storm(tmp_path / "wsp")
    (tmp_path / "counts.csv").write_text(f"storm,county,time,people\nAL302024,Charleston,{issued_at(9):%FT%RZ},90000\n")
    pages = []
    briefings = []
    for flags in ([], ["--counts", "counts.csv"]):
        briefings.append(esot("replay", "quill", "--wsp", "wsp", "--json", *FEW, *flags).json["briefings"])
        pages.append(next(out.glob("reports/replay-*")).read_text())
    assert briefings[0] == briefings[1] and ["counted" in page.lower() for page in pages] == [False, True]
