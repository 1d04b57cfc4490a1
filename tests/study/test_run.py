import sys
import zipfile

import numpy as np
import pytest

from esot import InputError, IntensitySeries, Settings, load_forecasts, load_plan, load_policy, run_study
from esot.policies.registry import POLICIES
from esot.study.paper import CASES, paper_files, solve_case
from tests.support.processes import run

CENTRAL = load_plan().region()
SMALL = Settings().updated({"simulation.paths": 1000, "process.sigma": 8, "dpa.steps": 20})


@pytest.fixture(scope="module")
def study():
    return run_study(load_forecasts("florence"), CENTRAL, SMALL)


def test_scores_hang_together(study):
    rows = study.evaluations.set_index("policy")
    assert (rows.ci_low < rows.mean_cost).all() and (rows.mean_cost < rows.ci_high).all()
    assert (rows.lower_bound < rows.mean_cost).all() and (rows.mean_cost < rows.tail_cost).all()
    assert rows.shortfall_person_periods.nunique() == 1
    assert max(rows.gap["dpa"], rows.gap["regression"]) < rows.gap["static"] / 2
    assert rows.extra_ci_low["static"] > 0 == rows.extra_cost.min()


def test_classes_open_in_priority_order_on_every_path(study):
    periods = study.decisions.pivot(index=["policy", "path"], columns="shelter_class", values="opening_period")
    assert (np.diff(periods, axis=1) >= 0).all() and len(periods.drop_duplicates()) > 10


def test_the_same_seed_gives_the_same_numbers(study):
    def costs(settings):
        return run_study(study.series, CENTRAL, settings).evaluations.mean_cost.tolist()

    assert costs(SMALL) == study.evaluations.mean_cost.tolist() != costs(SMALL.updated({"simulation.seed": 1}))


@pytest.mark.parametrize("name", POLICIES)
def test_a_reloaded_policy_repeats_the_studys_decisions(study, tmp_path, name):
    from esot.process.model import clipped, split_paths

    study.policies[name].save(tmp_path / "policy.npz")
    policy, recorded = load_policy(tmp_path / "policy.npz"), study.decisions.query("policy == @name")
    for path, intensity_kt in enumerate(clipped(split_paths(study.process, SMALL.simulation, "test"))[:10]):
        opened = [0]
        for period in range(12):
            opened.append(
                policy.decide(dict(zip(policy.counties, intensity_kt[period], strict=True)), period, opened[-1])
            )
        periods = [sum(each < k for each in opened[1:]) for k in (1, 2, 3, 4)]
        assert periods == recorded[recorded.path == path].opening_period.tolist()
    with zipfile.ZipFile(tmp_path / "policy.npz") as saved:
        assert not any(np.load(saved.open(member)).dtype.hasobject for member in saved.namelist())


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (({"Berkeley": 1}, 0), "No intensity for Calhoun"),
        (([np.nan] * 7, 0), "finite"),
        (([1] * 7, 12), "periods 0 to 11"),
        (([1] * 7, 0, 5), "classes 1 to 4"),
    ],
)
def test_a_wrong_question_is_refused(study, arguments, cause):
    with pytest.raises(InputError, match=cause):
        study.policies["dpa"].decide(*arguments)


def test_a_damaged_policy_is_named(tmp_path):
    (tmp_path / "policy.npz").write_bytes(b"PK nonsense")
    with pytest.raises(InputError, match="policy.npz: cannot be read as a saved policy"):
        load_policy(tmp_path / "policy.npz")


def test_a_storm_with_no_wind_opens_nothing(study):
    calm = np.zeros((3, 7))
    series = IntensitySeries(study.series.start, CENTRAL.counties, calm, calm, ("file",) * 3)
    rows = run_study(series, CENTRAL, Settings().updated({"simulation.paths": 40})).evaluations
    assert rows.opening_periods.tolist() == [[2] * 4] * 4 and not rows.mean_cost.any()


@pytest.mark.slow
def test_the_api_and_the_help_load_no_prefect():
    code = """if True:
        import sys, esot.cli.app
        assert not {"pandas", "numpy", "prefect"} & sys.modules.keys()
        few = esot.Settings().updated({"simulation.paths": 20, "policies.names": "saa"})
        esot.run_study(esot.load_forecasts(), esot.load_plan().region(), few)
        print(sorted({"prefect", "torch"} & sys.modules.keys()))"""
    assert run(sys.executable, "-c", code).stdout == "[]\n"


def solved(data, policies, **wanted):
    case = next(case for case in CASES if all(getattr(case, key) == value for key, value in wanted.items()))
    settings = Settings.from_preset("paper").updated({"policies.names": policies})
    return case, {row["policy"]: row for row in solve_case(case, paper_files(data / "paper"), settings)}


@pytest.mark.slow
@pytest.mark.parametrize("region", ["north", "south"])
def test_the_printed_north_and_south_rows_are_central_with_other_populations(data, region):
    case, swapped = solved(data, "regression", region=region, is_swapped=True)
    _, own = solved(data, "regression", region=region, is_swapped=False)
    assert swapped["regression"]["mean_cost"] == pytest.approx(case.printed_dpa, rel=0.007)
    assert own["regression"]["mean_cost"] == pytest.approx({"north": 81_845, "south": 35_131}[region], rel=0.01)


@pytest.mark.slow
def test_table_4_at_its_highest_volatility(data):
    case, rows = solved(data, "dpa,saa", sigma=20)
    assert rows["saa_published"]["mean_cost"] == pytest.approx(case.printed_saa, rel=0.01)
    assert rows["saa"]["mean_cost"] == pytest.approx(182_424, rel=0.02)
    assert rows["dpa"]["mean_cost"] < 0.98 * case.printed_dpa
    assert rows["dpa"]["gap"] < 0.01 * rows["dpa"]["lower_bound"]
