"""Storm intensity by county, and the random process fitted to it."""

__all__: list[str] = []
