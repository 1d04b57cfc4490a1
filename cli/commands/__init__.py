"""The commands, by who runs them."""

__all__: list[str] = []
