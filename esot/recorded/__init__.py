"""What is really open, and who has really come."""

__all__: list[str] = []
