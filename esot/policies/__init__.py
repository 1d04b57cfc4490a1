"""Solvers of the multi-class stopping problem."""

__all__: list[str] = []
