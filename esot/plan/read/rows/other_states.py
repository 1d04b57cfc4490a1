"""The rows of a list that are in other states, and the flag that would read those."""

import re
from collections import Counter
from collections.abc import Collection, Sequence
from difflib import SequenceMatcher
from functools import lru_cache

import numpy as np

from esot.errors import InputError
from esot.files.tables import Row, Table
from esot.geography.counties import CLOSE_SPELLING, STATES, State, load_state
from esot.geography.locate import states_at
from esot.geography.states import CODE_BY_FIPS, state_code, state_in, state_name
from esot.plan.read.columns.layout import Layout
from esot.plan.read.notices import Notices
from esot.plan.read.rows.coordinates import Point, Spot
from esot.plan.read.rows.figures import is_missing

_UNKNOWN = "?"
_MOST_LISTED = 5
_ZIP = r"(?:,? \d{5}(?:-\d{4})?)?$"
_AFTER_A_PLACE = re.compile(r"^.+[,(] ?+(?!(?i:co)\.*\)?$)([^,()]+)\)?$")  # 'Marion, TN', but not 'Horry (Co.)'
# These codes end streets too, as in '2 Elm CT', so the ZIP code must start as the state's does.
_CODE = r"(?!AL|CT|LA|MT|NE|WY)[A-Z]{2}|" + "|".join(
    rf"{code}(?=\.?,? ({zips})\d\d\d)"
    for code, zips in {"AL": "35|36", "CT": "06", "LA": "70|71", "MT": "59", "NE": "68|69", "WY": "82|83"}.items()
)
# Where another cell may name the state, and the states whose names or codes are more likely something else there.
_TYPED_STATES = (
    ("county", _AFTER_A_PLACE, ()),
    ("address", re.compile(r", ?([A-Z]{2}),? \d{5}\b"), ()),  # 2 Elm St, Jasper, TN 37347, USA
    ("address", re.compile(rf"(?:, ?| (?=..\.?,? \d))({_CODE})\.?{_ZIP}"), ()),  # 2 Elm St Jasper TN 37347
    ("address", re.compile(rf",[^,]+, ?([A-Za-z. ]+?){_ZIP}"), ("WA", "NE")),  # 2 Elm St, Jasper, Tennessee
    ("city", re.compile(rf"[, ]([A-Z]{{2}})\.?{_ZIP}"), ("CO",)),  # Jasper TN
    ("city", _AFTER_A_PLACE, ("WA",)),
)


class Outsiders:
    """Tells and counts the rows that are not in ``state``."""

    def __init__(self, table: Table, layout: Layout, state: State, notices: Notices) -> None:
        self._table = table
        self._layout = layout
        self._cell = layout.cell
        self._state = state
        self._notices = notices
        self._by_code: Counter[str] = Counter()
        self._points: list[Point] = []
        self._typed = [rule for rule in _TYPED_STATES if rule[0] in layout.roles]

    def _stated(self, row: Row) -> str | None:
        """A postal code, ``_UNKNOWN``, or None if the row gives no state."""
        if code := _code_in(self._cell(row, "state")):
            return code
        for role, pattern, doubted in self._typed:
            found = pattern.search(self._cell(row, role))
            if found and (code := state_code(found[1])) and code not in doubted:
                return code
        return None

    def is_said_to_be_ours(self, row: Row) -> bool:
        return self._stated(row) == self._state.code

    def takes_by_word(self, row: Row) -> bool:
        """Whether a row names another state."""
        code = self._stated(row)
        if code is None or code in (self._state.code, _UNKNOWN):
            return False
        self._by_code[code] += 1
        return True

    def takes_by_evidence(self, row: Row, spot: Spot, named: int | None) -> bool:
        """Whether a row that does not give our state has another's FIPS code, or a point outside ours.

        ``named`` is the county of ours that has the name in the row.
        """
        if spot.county is not None or self.is_said_to_be_ours(row):
            return False
        coded = self._state_in_fips(row)
        if coded == self._state.code:
            return False
        if coded:
            self._by_code[coded] += 1
            return True
        if spot.point and (named is None or self._may_be_namesake(row, spot, named)):
            self._points.append(spot.point)
            if named is not None:
                self._notices.pass_over(row, f"its point is outside {self._state.code}", "if that is wrong, clear it")
            return True
        if self._stated(row) == _UNKNOWN and self._layout.has_figures(row):
            self._refuse_misspelt_state(row)
            self._notices.leave_out(row, "its state is not known")
            return True
        return False

    def _may_be_namesake(self, row: Row, spot: Spot, named: int) -> bool:
        """Whether a point outside the state may be in another county of that name. If not, the point is wrong."""
        # The outlines are coarse, so just over the border a county's name outweighs the point.
        if spot.near == named:
            return False
        (there,) = states_at(np.array([spot.point]))
        others = [there] if there else STATES.keys() - {self._state.code}
        return any(_has_county(code, self._cell(row, "county")) for code in others)

    def _state_in_fips(self, row: Row) -> str | None:
        text = self._cell(row, "fips") or self._cell(row, "county")
        code = self._state.full_fips(text) if text[:1].isdigit() else None
        return CODE_BY_FIPS.get(code[:2]) if code else None

    def _refuse_misspelt_state(self, row: Row) -> None:
        ours = state_name(self._state.code)
        likeness = SequenceMatcher(None, self._cell(row, "state").casefold(), ours.casefold()).ratio()
        if likeness >= CLOSE_SPELLING:
            raise self._table.error(row, self._layout.roles["state"], f"this is no state. Did you mean {ours!r}?")

    @property
    def total(self) -> int:
        return self._by_code.total() + len(self._points)

    def report(self, kept: int) -> None:
        """A notice of the rows outside, or a refusal if none is ``kept``."""
        total = self.total
        if not total:
            return
        counts = self._by_code + Counter(filter(None, states_at(np.reshape(self._points, (-1, 2)))))
        ours = self._state.code
        listed = _listed(counts, total)
        covered = [code for code, _ in counts.most_common() if code in STATES]
        if not kept:
            raise InputError(f"{self._table.source}: no row is in {ours}. Outside it: {listed}. {_remedy(covered)}")
        self._notices.note(f"{total:,} row(s) left out, as outside {ours}: {listed}.")
        # Of a national list, no manager misses the other states.
        if total <= kept:
            self._notices.count_lost(total, f"it is outside {ours}")
        if covered and 2 * counts[covered[0]] > total + kept:
            self._notices.note(f"most rows are in {covered[0]}. To read those instead, add --state {covered[0]}.")


def state_with(names: Collection[str], ours: State) -> str:
    """A sentence on the states that have more of these counties than ours has; empty if none does."""
    found = {code: sum(_has_county(code, name) for name in names) for code in STATES}
    most = max(found.values())
    if most == found[ours.code] or 2 * most <= len(names):
        return ""
    flags = " or ".join(f"--state {code}" for code, count in found.items() if count == most)
    return f"The file's counties fit another state best: add {flags}."


@lru_cache(maxsize=4096)
def _has_county(code: str, name: str) -> bool:
    return load_state(code).find(name) is not None


@lru_cache(maxsize=4096)
def _code_in(cell: str) -> str | None:
    return None if is_missing(cell) else state_in(cell) or _UNKNOWN


def _listed(counts: Counter[str], total: int) -> str:
    first = counts.most_common(_MOST_LISTED)
    parts = [f"{count:,} in {code}" for code, count in first]
    if rest := total - sum(count for _, count in first):
        parts.append(f"{rest:,} elsewhere")
    return ", ".join(parts)


def _remedy(covered: Sequence[str]) -> str:
    if not covered:
        return f"--state takes one of {', '.join(STATES)}."
    return f"Choose the state with {' or '.join(f'--state {code}' for code in covered[:3])}."
