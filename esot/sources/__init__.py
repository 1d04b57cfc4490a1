"""Which storm is meant, and where its forecasts come from."""

__all__: list[str] = []
