"""How NHC's forecasts get revised, and the fit of that to past advisories."""

__all__: list[str] = []
