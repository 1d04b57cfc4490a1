"""Results as the terminal shows them."""

__all__: list[str] = []
