from itertools import combinations_with_replacement, product

import numpy as np
import pytest
import torch
from hypothesis import given, settings
from hypothesis import strategies as st

from esot import InputError, Settings, StoppingProblem, train_policy
from esot.policies import dpa
from esot.policies.problem import cost_along, hindsight_levels
from esot.policies.registry import POLICIES

FEW_STEPS = Settings().updated({"dpa.steps": 3, "dpa.batch_paths": 16})


def schedules(periods, levels):
    return np.array(list(combinations_with_replacement(range(levels), periods)))


def random_problem(seed, periods, levels, paths=40):
    rng = np.random.default_rng(seed)
    return StoppingProblem(rng.normal(size=(paths, periods, 2)), rng.normal(size=(paths, periods, levels)))


def coin_problem(seed):
    """Three periods and two classes. Each period shows one of two signals, and its cost depends on the signal."""
    cost = np.random.default_rng(seed).uniform(0, 10, (3, 2, 3))  # [period, signal, level]
    signals = np.array(list(product((0, 1), repeat=3)) * 50)
    return StoppingProblem(signals[..., None].astype(float), cost[np.arange(3), signals])


def best_of_every_rule(problem):
    """Tries every rule that maps the signals so far to a level."""

    def best(paths, period, level):
        if period == 3:
            return 0
        parts = [paths[problem.features[paths, period, 0] == signal] for signal in (0, 1)]
        return min(
            sum(
                problem.cost[part, period, k].sum() + best(part, period + 1, k)
                for part, k in zip(parts, pair, strict=True)
            )
            for pair in product(range(level, 3), repeat=2)
        )

    return best(np.arange(len(problem.cost)), 0, 0) / len(problem.cost)


def mean_cost(name, problem, settings=None):
    return problem.total_cost(train_policy(name, problem, settings).levels(problem.features)).mean()


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("name", ["dpa", "saa", "regression"])
def test_adaptive_solvers_match_brute_force(name, seed):
    problem = coin_problem(seed)
    assert mean_cost(name, problem) == pytest.approx(best_of_every_rule(problem))


def test_the_papers_own_loss_also_learns():
    problem = coin_problem(2)
    optimum = best_of_every_rule(problem)
    assert mean_cost("static", problem) > 1.02 * optimum
    assert mean_cost("dpa", problem, Settings().updated({"dpa.loss": "sigmoid"})) == pytest.approx(optimum, rel=0.01)


@given(st.integers(0, 10**6), st.integers(1, 4), st.integers(2, 4))
def test_static_and_hindsight_match_brute_force(seed, periods, levels):
    problem = random_problem(seed, periods, levels)
    costs = np.array([problem.total_cost(np.tile(each, (40, 1))) for each in schedules(periods, levels)])
    assert mean_cost("static", problem) == pytest.approx(costs.mean(axis=1).min())
    np.testing.assert_allclose(cost_along(problem.cost, hindsight_levels(problem.cost)), costs.min(axis=0))


@pytest.mark.parametrize("name", POLICIES)
@settings(max_examples=25)
@given(seed=st.integers(0, 10**6), periods=st.integers(1, 5), levels=st.integers(2, 6), now=st.integers(0, 4))
def test_no_decision_closes_a_class_or_looks_ahead(name, seed, periods, levels, now):
    policy = train_policy(name, random_problem(seed, periods, levels), FEW_STEPS)
    features, other = (10 * random_problem(seed + n, periods, levels).features for n in (1, 2))
    for period in range(periods):
        choices = policy.choices(features[:, period], period)
        assert (np.arange(levels) <= choices).all() and (choices < levels).all()
    other[:, : now + 1] = features[:, : now + 1]
    assert (policy.levels(features)[:, : now + 1] == policy.levels(other)[:, : now + 1]).all()


@pytest.mark.parametrize("loss", ["logistic", "sigmoid"])
def test_dpas_gradient_is_autograds(loss):
    widths, generator = [3, 5, 5, 1], torch.Generator().manual_seed(0)
    weights = dpa._initial_weights(1, widths, generator).requires_grad_()
    inputs, stake = torch.randn(30, 3, generator=generator), torch.randn(1, 30, generator=generator)
    values = dpa._forward(dpa._layers(weights, widths), inputs)
    logits = values[-1][..., 0]
    entropy = torch.nn.functional.binary_cross_entropy_with_logits(logits, (stake < 0).float(), reduction="none")
    (stake.abs() * entropy if loss == "logistic" else stake * logits.sigmoid()).mean().backward()
    with torch.no_grad():
        by_hand = torch.zeros_like(weights)
        slope = torch.from_numpy(dpa._logit_gradient(logits.numpy(), stake.numpy(), loss)).unsqueeze(2)
        dpa._backward(dpa._layers(weights, widths), values, slope, dpa._layers(by_hand, widths))
    torch.testing.assert_close(by_hand, weights.grad)


def test_regression_does_not_extrapolate_a_feature_that_hardly_varied():
    problem = random_problem(0, 2, 2)
    problem.features[..., 0] *= 1e-5
    assert np.abs(train_policy("regression", problem).cost_to_go(np.ones((1, 2)), 0)).max() < 20


@pytest.mark.parametrize("cost", [np.zeros((4, 3, 1)), np.zeros((5, 3, 2)), np.full((4, 3, 2), np.nan)])
def test_a_malformed_problem_is_refused(cost):
    with pytest.raises(InputError):
        StoppingProblem(np.zeros((4, 3, 1)), cost)
