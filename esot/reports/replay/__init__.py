"""The report of a replay."""

__all__: list[str] = []
