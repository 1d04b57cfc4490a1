"""Turning parsed products into county values."""

__all__: list[str] = []
