"""Shelter demand and the cost of a period."""

__all__: list[str] = []
