"""The forecast in hand at a time, as advice needs it."""

__all__: list[str] = []
