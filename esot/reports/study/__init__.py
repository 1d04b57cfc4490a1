"""The reports of studies, sweeps and the paper's tables."""

__all__: list[str] = []
