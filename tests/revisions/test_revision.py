import numpy as np
import pandas as pd
import pytest
from scipy.special import ndtr, ndtri

from esot import InputError
from esot.geography.places import load_places
from esot.nhc.scan import read_products
from esot.revisions.fit import fit_rates, fit_revisions
from esot.revisions.model import ONSET_HOURS, load_fit, simulate_revisions
from esot.revisions.wind_outlook import WindOutlook
from tests.support.products import write_storm

CUMULATIVE = np.array([0, 0.02, 0.1, 0.3, 0.8, 0.95, 1]) * np.array([[0.6, 0.3, 0.05], [1, 0.5, 0]])[..., None]


@pytest.fixture(scope="module")
def revisions():
    outlook, apart_km = WindOutlook.from_cumulative(CUMULATIVE), np.array([[0.0, 300], [300, 0]])
    return simulate_revisions(load_fit().model, outlook, apart_km, 6, 12, 100_000, np.random.default_rng(0))


def chance_by(revisions, step, hour):
    return revisions.strength(step) * revisions.timing(step, hour)


@pytest.mark.parametrize(("lead", "hour"), [(2, 36), (4, 72), (6, 120)])
def test_simulated_probabilities_are_martingales_that_start_at_nhcs(revisions, lead, hour):
    today, middle, late = (chance_by(revisions, step, hour) for step in (0, 4, 11))
    np.testing.assert_allclose(today, np.broadcast_to(CUMULATIVE[..., lead, None], today.shape), atol=1e-12)
    np.testing.assert_allclose(late.mean(axis=-1), CUMULATIVE[..., lead], atol=0.004)
    # Whatever the forecast has become by the middle, its later changes average zero.
    for fifth in np.array_split(np.argsort(middle[0, 0]), 5):
        assert abs((late - middle)[0, 0, fifth].mean()) < 0.008
    assert late[0, 0].std() > middle[0, 0].std() > 0.02


def test_certainties_stay_and_curves_keep_their_order(revisions):
    strength = revisions.strength(8)
    assert (strength[1, 0] == 1).all() and (strength[1, 2] == 0).all()
    assert (np.diff(strength, axis=1) <= 0).all() and (revisions.timing(8, 50) <= revisions.timing(8, 60)).all()


def test_sites_are_correlated_by_distance(revisions):
    correlation = np.corrcoef(revisions.strength_walk.position[1])[0, 1]
    assert correlation == pytest.approx(np.exp(-300 / load_fit().model.correlation_km), abs=0.01)


def test_fitting_recovers_known_rates_from_rounded_values():
    rng, rates = np.random.default_rng(0), [0.4, 0.3, 0.2, 0.15, 0.1]
    onset, before = rng.uniform(20, 100, 20_000), rng.uniform(0.05, 0.95, 20_000)
    rate = np.interp(onset, ONSET_HOURS, rates)
    after = ndtr((ndtri(before) + rng.normal(0, np.sqrt(rate))) / np.sqrt(1 - rate)).round(2)
    bounds = {"after_low": np.maximum(after - 0.005, 0), "after_high": np.minimum(after + 0.005, 1)}
    assert fit_rates(pd.DataFrame({"onset_hours": onset, "before": before} | bounds)) == pytest.approx(rates, abs=0.02)


def test_one_storm_is_too_few_to_fit(tmp_path):
    with pytest.raises(InputError, match="Too few advisories"):
        fit_revisions(read_products([write_storm(tmp_path)]).advisories, load_places())


def test_the_shipped_parameters_are_what_refit_computes(esot, data, out):
    esot("refit", "--wsp", data / "nhc-history", "--wsp", data / "nhc-text")
    fresh, shipped = load_fit(out / "revisions.json"), load_fit()
    assert (fresh.pairs, fresh.without_season.keys()) == (shipped.pairs, shipped.without_season.keys())
    for name in ("strength_rates", "timing_rates", "correlation_km"):
        assert getattr(fresh.held_out(2018), name) == pytest.approx(getattr(shipped.held_out(2018), name), rel=0.01)
    assert fresh.held_out(2018) != fresh.model
