"""Scores the ``onset`` advice against best-track winds."""

__all__: list[str] = []
