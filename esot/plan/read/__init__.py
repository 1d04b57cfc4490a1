"""Reading a shelter list as people keep it. Start at ``reader.py``."""

__all__: list[str] = []
