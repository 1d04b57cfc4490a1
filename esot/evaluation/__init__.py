"""Scores of policies on held-out paths, and the lower bound on any policy's cost."""

__all__: list[str] = []
