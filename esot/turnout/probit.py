"""The share of residents who come to a shelter, given a forecast."""

from functools import cache
from pathlib import Path
from typing import Annotated, Literal

import numpy as np
from pydantic import BaseModel, ConfigDict, Field, ValidationError
from scipy.special import ndtr

from esot.arrays import Array
from esot.errors import InputError
from esot.files.text import read_text

SHIPPED_FIT = Path(__file__).parent / "data" / "turnout.json"

# Counts this small are mostly chance, and one may be 0. It is added to both sides of every ratio of people.
FEW_PEOPLE = 50
# A large turnout adds up many counties' choices, and strays less. The few statewide counts of over 10,000 people
# have a spread near 0.7, but single counties have more, and running low is the dangerous side.
_LARGE_SIGMA = 0.9
_HALFWAY_PEOPLE = 5000
HURRICANE_KT = 64
_WIND_UNIT_KT = 50
SOON_HOURS = 72  # people act on the next three days
TYPICAL_RESIDENTS = 200_000  # of a county


class Probit(BaseModel):
    """The peak share is ``Φ(intercept + hurricane × √p64 + severity × √(p50 × (V − 64)⁺ / 50)) − Φ(intercept)``.

    p50 and p64 are 120-hour chances, of which the part beyond ``SOON_HOURS`` counts for ``later_weight``. V is the
    storm's highest forecast wind. Where demand is estimated, the share is multiplied by the county's residents over
    ``TYPICAL_RESIDENTS``, to the ``size_power``. The defaults of those two change nothing, so a file may lack them.

    The people who really come differ from that by a lognormal factor with median 1, whose log has standard
    deviation ``sigma`` for a small turnout.
    """

    model_config = ConfigDict(frozen=True, allow_inf_nan=False)

    intercept: Annotated[float, Field(ge=-8, le=0)]
    hurricane: Annotated[float, Field(ge=0, le=5)]
    severity: Annotated[float, Field(ge=0, le=5)]
    sigma: Annotated[float, Field(gt=0, le=5)]
    later_weight: Annotated[float, Field(gt=0, le=1)] = 1.0
    size_power: Annotated[float, Field(ge=-1, le=1)] = 0.0

    def heeded(self, chance: Array, soon: Array | float) -> Array:
        """As much of a chance as people act on, when the share ``soon`` of it falls within ``SOON_HOURS``."""
        return chance * (1 - (1 - self.later_weight) * (1 - soon))

    def size_factor(self, residents: Array | float) -> Array:
        """Small counties send more of their people."""
        return np.divide(residents, TYPICAL_RESIDENTS) ** self.size_power

    def lift(self, chance_50: Array, chance_64: Array, wind_kt: Array | float) -> Array:
        """What a forecast adds to the intercept. The three arguments broadcast."""
        excess = np.maximum(np.subtract(wind_kt, HURRICANE_KT), 0) / _WIND_UNIT_KT
        return self.hurricane * np.sqrt(chance_64) + self.severity * np.sqrt(chance_50 * excess)

    def share(self, lift: Array) -> Array:
        return ndtr(self.intercept + lift) - ndtr(self.intercept)

    def sigma_for(self, projected: float) -> float:
        """The spread about a peak of that many people."""
        largeness = projected / (projected + _HALFWAY_PEOPLE)
        variance = (1 - largeness) * self.sigma**2 + largeness * min(self.sigma, _LARGE_SIGMA) ** 2
        return float(np.sqrt(variance))


class TurnoutFit(BaseModel):
    """The fit on all storms, and the fits without each one, which is what backtests use.

    ``stiffness`` sums up the cases, so that more can be added without them: moving the parameters by a small step
    adds ``|stiffness @ step|²`` to the squared misfit. A fit on few cases has none.
    """

    version: Literal[1] = 1
    cases: int
    storms: int
    probit: Probit
    without_storm: dict[str, Probit]
    stiffness: list[list[float]] | None = None

    def held_out(self, storm: str) -> Probit:
        return self.without_storm.get(storm, self.probit)


def load_turnout_fit(path: str | Path | None = None) -> TurnoutFit:
    try:
        return _parse_fit(read_text(Path(path or SHIPPED_FIT)))
    except ValidationError as error:
        first = error.errors()[0]
        raise InputError(f"{path}: not a fit from `esot refit --counts`: {first['loc']} {first['msg']}.") from None


@cache
def _parse_fit(text: str) -> TurnoutFit:
    return TurnoutFit.model_validate_json(text)
