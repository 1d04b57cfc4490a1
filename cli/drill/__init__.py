"""The drill before a season: `esot check`."""

__all__: list[str] = []
