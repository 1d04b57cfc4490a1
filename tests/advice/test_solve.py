"""The solver's short cuts must give what the whole simulation gives."""

import numpy as np
import pytest

from esot import Settings
from esot.advice.forecast.timetable import Timetable
from esot.advice.models.onset import AdviceProblem, Stakes
from esot.revisions.model import load_fit, simulate_revisions
from esot.revisions.wind_outlook import WindOutlook


def problem_at_a_place(cumulative, **changes):
    """One person and one place, decided every 12 hours with a 24-hour lead."""
    changes = {f"advice.{key}": value for key, value in changes.items()}
    settings = Settings().updated({"advice.demand_shares": "1,1,1"} | changes).advice
    stakes = Stakes(np.ones(1), np.array([0.0, 1.0]), np.zeros((1, 2)), settings)
    outlook = WindOutlook.from_cumulative(np.array(cumulative, dtype=float)[None])
    return AdviceProblem(load_fit().model, outlook, stakes, Timetable(0, 24, 12, usual_lag_hours=0), seed=0)


def random_problem(seed):
    rng = np.random.default_rng(seed)
    first, last = np.sort(rng.integers(7, size=2))
    onsets = np.zeros(7)
    onsets[first : last + 1] = rng.random(last + 1 - first)
    timing = onsets.cumsum() / onsets.sum()
    strength = np.sort(rng.random(3))[::-1]
    return problem_at_a_place(np.outer(strength, timing).round(2))


def test_where_an_order_can_wait_the_simulation_also_waits():
    problems = [random_problem(seed) for seed in range(60)]
    waiting = [problem for problem in problems if problem.can_wait(0) and not problem.cannot_pay(0)]
    assert len(waiting) > 15
    assert {problem.solve(0).level for problem in waiting} == {0}


def test_an_order_cannot_wait_for_winds_due_just_after_its_lead():
    problem = problem_at_a_place([[0, 0, 0.9, 0.9, 0.9, 0.9, 0.9]] * 3)
    assert not problem.can_wait(0)
    assert problem.solve(0).level == 1


@pytest.mark.parametrize("noisy", [{"paths": 200}, {"penalties": "120,400,1000"}])
def test_a_noisy_fit_is_left_to_the_simulation(noisy):
    distant = [[0, 0, 0, 0, 0.2, 0.5, 0.5]] * 3
    assert problem_at_a_place(distant).can_wait(0)
    assert not problem_at_a_place(distant, **noisy).can_wait(0)


def test_settled_steps_change_no_cost_and_no_order(monkeypatch):
    quick = [random_problem(seed).solve(0) for seed in range(20)]
    assert sum(solution.settled_steps for solution in quick) > 40
    monkeypatch.setattr(AdviceProblem, "_deciding_steps", 10)
    for seed, solution in enumerate(quick):
        whole = random_problem(seed).solve(0)
        assert whole.settled_steps == 0
        np.testing.assert_array_equal(solution.cost, whole.cost)
        np.testing.assert_array_equal(solution.later_levels(), whole.later_levels())


def test_a_seed_gives_the_paths_of_a_new_generator_every_time():
    problem = random_problem(0)

    def positions(rng):
        revisions = simulate_revisions(problem.model, problem.outlook, np.zeros((1, 1)), 12, 4, 8, rng)
        return revisions.strength_walk.position, revisions.timing_walk.position

    for seed in (1, 1, 2):
        np.testing.assert_array_equal(positions(seed), positions(np.random.default_rng(seed)))
