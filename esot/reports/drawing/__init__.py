"""What maps and charts are drawn with."""

__all__: list[str] = []
