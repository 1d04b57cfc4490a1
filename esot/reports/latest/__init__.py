"""How things stand now, as a page for a wall and as layers for a GIS."""

__all__: list[str] = []
