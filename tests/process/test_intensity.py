from datetime import UTC, datetime

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import norm

from esot import InputError, IntensitySeries, load_forecasts, load_plan
from esot.process.intensity import fit_spread, normal_mean, two_point
from tests.support.products import FIRST_CYCLE, HOUR, write_storm

CENTRAL = load_plan().region()
MEANS = np.array([20.0, 45, 70])
TAILS = norm.sf([34, 50, 64], MEANS[:, None], 18)


def test_both_estimators_invert_a_normal():
    assert fit_spread(TAILS) == pytest.approx(18, abs=0.01)
    np.testing.assert_allclose(normal_mean(TAILS, 18), MEANS, atol=0.01)
    np.testing.assert_allclose(two_point(TAILS), [MEANS, [18] * 3])
    assert normal_mean(np.zeros(3), 25) == 0


@given(st.lists(st.floats(0, 1), min_size=3, max_size=3), st.integers(0, 2), st.floats(0, 1), st.floats(5, 40))
def test_intensity_never_falls_when_a_probability_rises(chances, at, rise, spread_kt):
    higher = np.minimum(chances + rise * np.eye(3)[at], 1)
    assert 0 <= normal_mean(np.array(chances), spread_kt) <= normal_mean(higher, spread_kt) <= 100


def test_florence_has_the_papers_window():
    series = IntensitySeries.from_forecasts(load_forecasts("florence"), CENTRAL)
    assert (series.cycles[0], series.cycles[-1]) == (
        datetime(2018, 9, 8, tzinfo=UTC),
        datetime(2018, 9, 14, tzinfo=UTC),
    )
    assert series.sources == ("text",) * 4 + ("gis",) + ("text",) * 8


def test_a_missing_cycle_is_interpolated_and_reported(tmp_path):
    (write_storm(tmp_path) / "al302024.wndprb.007.txt").unlink()
    series = IntensitySeries.from_forecasts(load_forecasts("quill", tmp_path), CENTRAL)
    assert series.sources[3] == "gap" and "2024-09-28 12:00 UTC" in series.notices[0]
    assert (series.mean_kt[2] < series.mean_kt[3]).all() and (series.mean_kt[3] < series.mean_kt[4]).all()


def intensity_file(folder, rows, time_format="%Y-%m-%d %H:%M", delimiter=","):
    """``rows`` maps hours to the cell that every county has then."""
    lines = [["Time", "Horry", *CENTRAL.counties]]
    lines += [[f"{FIRST_CYCLE + h * HOUR:{time_format}}", "inf", *[str(cell)] * 7] for h, cell in rows.items()]
    (folder / "wind.csv").write_text("\n".join(map(delimiter.join, lines)))
    return folder / "wind.csv"


@given(
    st.lists(st.integers(0, 9999), min_size=3, max_size=9),
    st.sampled_from(["%Y-%m-%d %H:%M", "%Y%m%d%H", "%m/%d/%Y %I:%M %p", "%d.%m.%Y %H:%M", "%Y-%m-%dT%H:%MZ"]),
    st.sampled_from([(",", "."), (";", ","), ("\t", ".")]),
)
def test_a_file_is_sampled_every_twelve_hours(tmp_path, values, time_format, marks):
    rows = {6 * at: f"{value / 100:.2f}".replace(".", marks[1]) for at, value in enumerate(values)}
    series = IntensitySeries.from_file(intensity_file(tmp_path, rows, time_format, marks[0]), CENTRAL)
    assert series.start == FIRST_CYCLE and series.mean_kt[:, 0].tolist() == [value / 100 for value in values[::2]]


@pytest.mark.parametrize("cell", ["inf", "nan", "", "-3"])
def test_only_cells_that_a_run_uses_must_be_sound(tmp_path, cell):
    assert IntensitySeries.from_file(intensity_file(tmp_path, {0: 1, 6: cell, 12: 2}), CENTRAL).mean_kt[1, 0] == 2
    with pytest.raises(InputError, match="wind.csv, row 4, column 'Berkeley'"):
        IntensitySeries.from_file(intensity_file(tmp_path, {0: 1, 6: 2, 12: cell}), CENTRAL)


def test_a_day_and_month_that_could_be_swapped_are_not_guessed(tmp_path):
    with pytest.raises(InputError, match="could be swapped"):
        IntensitySeries.from_file(intensity_file(tmp_path, {120: 1, 132: 2}, "%m/%d/%Y %H:%M"), CENTRAL)
