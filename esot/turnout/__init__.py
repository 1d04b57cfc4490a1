"""How many people come to shelters: the probit, real head counts, and the fit of one to the other."""

__all__: list[str] = []
