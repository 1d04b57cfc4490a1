"""The reports of backtests."""

__all__: list[str] = []
