"""Past advice scored against best-track winds."""

__all__: list[str] = []
