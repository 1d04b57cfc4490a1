"""The levels that an order can choose among, in places. Classes fill in order, so a level is one number."""

import numpy as np

from esot.arrays import Array

_FEWEST_PLACES = 50  # a small building
_LARGE_BUILDING = 500
_COUNTY_FIRST_SHARE = 0.0003  # of residents: a smaller first order would not be worth a manager's attention
_STATE_FIRST_SHARE = 0.0001
_CLEAR_OF_A_CLASS = 1.3  # a step nearer than this ratio to a class's end would be a needless order


def place_steps(class_ends: Array, residents: float) -> Array:
    """[level], from 0: each class's end, with roughly doubling steps between. ``class_ends`` starts at 0."""
    steps = [0.0]
    first = _first_step(residents)
    for end in class_ends[1:]:
        step = _rounded(max(first, 2 * steps[-1]))
        while step * _CLEAR_OF_A_CLASS < end:
            steps.append(step)
            step = _rounded(2 * step)
        steps.append(float(end))
    return np.array(steps)


def _first_step(residents: float) -> float:
    """One building, sized to the county, or for a whole state a few."""
    building = min(max(_COUNTY_FIRST_SHARE * residents, _FEWEST_PLACES), _LARGE_BUILDING)
    return max(building, _STATE_FIRST_SHARE * residents)


def with_open(steps: Array, open_places: int, near_enough: float) -> Array:
    """The same, with what is open as one of them, and none that is over it by less than the ratio ``near_enough``."""
    is_needless = (open_places < steps) & (steps <= near_enough * open_places)
    is_needless[-1] = False  # the plan's last places may be all that is left to order
    return np.union1d(steps[~is_needless], [open_places])


def level_covering(steps: Array, places: float) -> int:
    """The lowest level with that many places, or the top one."""
    return min(int(np.searchsorted(steps, places)), len(steps) - 1)


def _rounded(places: float) -> float:
    """To two figures, as a person would order them."""
    return float(f"{places:.2g}")
