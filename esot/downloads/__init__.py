"""Getting files from a public service: retries, pacing, and the raw store."""

__all__: list[str] = []
