import numpy as np
import pytest

from esot import InputError, Settings, StormProcess, fit_process
from esot.process.fit import mean_path
from esot.process.model import split_paths

MEAN_KT = 40 + np.cumsum(np.random.default_rng(0).normal(0.5, 3, (13, 6)), axis=0)


@pytest.mark.parametrize(("alpha", "sigma", "correlation"), [(1, 1.5, 0), (0.6, 3, 0.4), (1.3, 2, 0.9)])
def test_fitting_recovers_known_parameters(alpha, sigma, correlation):
    observed = StormProcess(MEAN_KT, alpha, sigma, correlation).simulate(2000, np.random.default_rng(1))
    expected = {"alpha": alpha, "sigma": sigma, "correlation": correlation}
    assert fit_process(MEAN_KT, observed).parameters == pytest.approx(expected, abs=0.03)


def test_steps_cut_short_at_zero_do_not_shrink_sigma():
    low = np.full((13, 6), 15.0)
    observed = StormProcess(low, 1, 4, 0).simulate(2000, np.random.default_rng(1))
    assert (observed == 0).mean() > 0.03
    assert fit_process(low, observed).sigma == pytest.approx(4, rel=0.03)


def test_a_set_parameter_is_kept_and_not_called_fitted():
    process = fit_process(MEAN_KT, MEAN_KT + 1, Settings().updated({"process.sigma": 7}).process)
    assert process.sigma == 7 and "sigma" not in process.fitted


def test_the_drift_is_the_change_in_the_mean_and_is_clipped():
    process = StormProcess(np.array([[10.0], [30], [90], [0]]), 2, 0, 0)
    assert process.simulate(1, np.random.default_rng(0)).ravel().tolist() == [10, 50, 100, 0]


def test_mean_paths():
    observed = np.array([[3.0], [6], [15], [12]])
    assert mean_path(observed, Settings().process).ravel().tolist() == [3, 8, 11, 12]
    assert mean_path(observed, Settings.from_preset("paper").process).ravel().tolist() == [0, 6, 15, 12]


def test_splits_share_no_paths_and_repeat_with_their_seed():
    process, simulation = StormProcess(MEAN_KT, 1, 2, 0), Settings().updated({"simulation.paths": 20}).simulation
    ends = [split_paths(process, simulation, split)[:, -1, 0] for split in ("train", "test", "validation", "test")]
    assert len(set(np.concatenate(ends))) == 30


def test_too_many_values_are_refused_before_any_is_drawn():
    process = StormProcess(np.zeros((100, 46)), 1, 1, 0)
    with pytest.raises(InputError, match="Use at most 43,478"):
        split_paths(process, Settings().updated({"simulation.paths": 100_000}).simulation, "train")
