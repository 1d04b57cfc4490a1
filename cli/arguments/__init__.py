"""From what was typed to checked values."""

__all__: list[str] = []
