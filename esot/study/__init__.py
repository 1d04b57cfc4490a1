"""The hindsight study of one storm."""

__all__: list[str] = []
