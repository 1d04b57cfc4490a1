"""What a list of buildings says of each one."""

__all__: list[str] = []
