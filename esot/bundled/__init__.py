"""The storms that ship with the package."""

__all__: list[str] = []
