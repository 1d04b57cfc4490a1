"""Past advice, scored against what happened."""

__all__: list[str] = []
