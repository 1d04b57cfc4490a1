"""Counties and NHC's named places."""

__all__: list[str] = []
