"""The models of who needs a place and what an order costs. Each is one file behind ``interface.Decision``."""

__all__: list[str] = []
