"""The cache of stages, and freeing it."""

__all__: list[str] = []
