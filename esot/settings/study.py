"""Settings of a study, which follows the paper's model."""

from typing import Annotated, Literal

from pydantic import BeforeValidator, Field, field_validator

from esot import limits
from esot.settings.section import Amount, Number, Section, Share, comma_separated


class CostSettings(Section):
    holding_rate: Amount = 0.5
    """Cost of one open place for one period (the paper's γ0)."""
    penalty_rate: Annotated[Number, Field(ge=0, le=1000)] = 1 / 40
    """Penalty per knot for one person without a place for one period (γ1)."""
    penalty_power: Annotated[Number, Field(gt=0, le=4)] = 1.0
    """The penalty per person is (penalty_rate × intensity) to this power."""
    lead_periods: Annotated[int, Field(ge=0, le=limits.PERIODS)] = 1
    """Periods from an order until its places count."""


class ProcessSettings(Section):
    sigma: Annotated[Number, Field(ge=0, le=100)] | None = None
    """Standard deviation of one period's random step, in knots. Fitted if unset."""
    alpha: Annotated[Number, Field(ge=-10, le=10)] | None = None
    """Multiplies the changes of the mean path. Fitted if unset."""
    correlation: Share | None = None
    """Correlation between any two counties' steps. Fitted if unset."""
    mean_path: Literal["smoothed", "observed"] = "smoothed"
    """`smoothed`: the centred three-period mean. `observed`: the series itself, started at 0 kt."""


class SimulationSettings(Section):
    paths: Annotated[int, Field(ge=4, le=limits.PATHS)] = 10_000
    """Simulated trajectories: half train, half test."""
    seed: Annotated[int, Field(ge=0, lt=2**63)] = 2018
    """Seeds simulation, training and advice."""


class IntensitySettings(Section):
    estimator: Literal["normal", "two-point"] = "normal"
    """How three probabilities become one intensity."""
    spread_kt: Annotated[Number, Field(ge=1, le=100)] | None = None
    """Standard deviation of the `normal` estimator. Fitted if unset."""
    zonal: Literal["area", "max"] = "area"
    """A county's GIS value: the area-weighted mean, or the highest band it touches."""


class DemandSettings(Section):
    model: str = "probit"
    """`probit` or `ramp`."""
    slope: Number = 0.0467
    """Probit coefficient per knot. An assumption: the least-squares fit to `ramp`."""
    intercept: Number = -1.495
    """Probit constant, from the same fit."""
    county_effects: dict[str, Number] = {}
    """Added to the probit constant by county name: the sum of coefficient × covariate for that county."""


class PlanSettings(Section):
    allocation: Literal["county", "pooled"] = "county"
    """In a study, whether people use only their own county's places or the whole region's."""


class PolicySettings(Section):
    names: Annotated[tuple[str, ...], BeforeValidator(comma_separated), Field(min_length=1)] = (
        "dpa",
        "saa",
        "regression",
        "static",
    )
    """The policies that a study trains."""

    @field_validator("names")
    @classmethod
    def _once_each(cls, names: tuple[str, ...]) -> tuple[str, ...]:
        return tuple(dict.fromkeys(names))


class DpaSettings(Section):
    depth: Annotated[int, Field(ge=1, le=8)] = 2
    """Hidden layers."""
    extra_width: Annotated[int, Field(ge=0, le=1024)] = 40
    """A hidden layer has this many more units than there are inputs."""
    learning_rate: Annotated[Number, Field(gt=0, le=1)] = 0.01
    """Adam's first step size in each period; it falls linearly to zero."""
    steps: Annotated[int, Field(ge=1, le=100_000)] = 60
    """Adam steps per period."""
    batch_paths: Annotated[int, Field(ge=1, le=100_000)] = 512
    """Paths per step."""
    loss: Literal["logistic", "sigmoid"] = "logistic"
    """`logistic`: cross-entropy weighted by the cost at stake. `sigmoid`: the paper's expected cost."""
