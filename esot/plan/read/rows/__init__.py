"""What each row means: its county, its places, and whether it counts."""

__all__: list[str] = []
