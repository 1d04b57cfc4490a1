"""The order rule, and one region's order spelt out."""

__all__: list[str] = []
