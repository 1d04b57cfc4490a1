"""Settings of advice."""

from pathlib import Path
from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, field_validator, model_validator

from esot.settings.section import Amount, Number, Section, Share, comma_separated

ONSET_KEYS = ("penalties", "demand_shares", "late_credit")
_ONSET_DEFAULTS = {"lead_hours": 36.0, "paths": 2_000}


class AdviceSettings(Section):
    model: Literal["turnout", "onset"] = "turnout"
    """Who needs a place. Unset, it is `onset` if one of that model's own three settings is given."""
    lead_hours: Annotated[Number, Field(ge=0, le=96)] = 12.0
    """Hours from an advisory's publication until places ordered on it are ready. Under `onset`, 36."""
    setup_cost: Amount = 4.0
    """Cost of opening one place. The unit of all advice costs is one place held for 12 hours."""
    unsheltered_cost: Amount = 20.0
    """Under `turnout`, the cost of one person being without a place for 12 hours."""
    whole_classes: bool = False
    """Under `turnout`, open a class only whole."""
    heed_warnings: bool = True
    """Open some places under a hurricane or surge warning, or a grave flood threat, whatever the costs."""
    penalties: Annotated[tuple[Amount, Amount, Amount], BeforeValidator(comma_separated)] = (12.0, 40.0, 100.0)
    """Under `onset`, added for each person without a place when 34, 50 and 64 kt winds begin."""
    demand_shares: Annotated[tuple[Share, Share, Share], BeforeValidator(comma_separated)] = (0.10, 0.30, 0.77)
    """Under `onset`, the total share of the shelter population that needs a place at 34, 50 and 64 kt."""
    late_credit: Share = 0.5
    """Under `onset`, once winds are due inside the lead time, the share of their penalty that opening still avoids."""
    paths: Annotated[int, Field(ge=200, le=100_000)] = 1_000
    """Simulated revisions of the forecast. Under `onset`, 2,000."""
    revision_file: str | None = None
    """Revision parameters written by `esot refit`. Unset: those that ship with the package."""
    turnout_file: str | None = None
    """Turnout parameters written by `esot refit --counts`. Unset: those that ship with the package."""

    @model_validator(mode="after")
    def _defaults_of_the_model(self) -> Self:
        """These are set without counting as given, so that a later change of model moves them again."""
        if self.is_model_implied:
            vars(self)["model"] = "onset"
        if self.model == "onset":
            vars(self).update(
                {key: value for key, value in _ONSET_DEFAULTS.items() if key not in self.model_fields_set}
            )
        return self

    @property
    def is_model_implied(self) -> bool:
        return "model" not in self.model_fields_set and not self.model_fields_set.isdisjoint(ONSET_KEYS)

    @property
    def fit_files(self) -> list[Path]:
        return [Path(name) for name in (self.revision_file, self.turnout_file) if name]

    @field_validator("demand_shares")
    @classmethod
    def _never_falling(cls, shares: tuple[float, float, float]) -> tuple[float, float, float]:
        if list(shares) != sorted(shares):
            raise ValueError("shares are totals, so they cannot fall as the wind rises")
        return shares
