"""Shelter plans: who needs a place, and the places in each priority class."""

__all__: list[str] = []
