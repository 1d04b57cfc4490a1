"""Which column holds what."""

__all__: list[str] = []
