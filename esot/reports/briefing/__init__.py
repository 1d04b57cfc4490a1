"""A briefing as people read it, on the page and in the terminal."""

__all__: list[str] = []
