"""Copies of results in an S3-compatible store."""

__all__: list[str] = []
