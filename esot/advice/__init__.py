"""Advice during a storm, from what had been published by then."""

__all__: list[str] = []
