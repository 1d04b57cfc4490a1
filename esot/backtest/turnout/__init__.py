"""Scores the ``turnout`` advice against real counts and orders, and against simpler rules."""

__all__: list[str] = []
