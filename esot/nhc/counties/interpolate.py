"""County probabilities from the text product's named places."""

from collections.abc import Mapping

import numpy as np

from esot.arrays import Array
from esot.geography.counties import State, distance_km
from esot.geography.places import Place
from esot.nhc.products import Advisory

FAR_KM = 50.0
_NEIGHBOURS = 8


class PlaceInterpolator:
    """Cubed inverse-distance weights on the places nearest to each county's centre."""

    def __init__(self, state: State, places: Mapping[str, Place]) -> None:
        self._places = list(places.values())
        self._position = {name: at for at, name in enumerate(places)}
        positions = np.array([(place.longitude, place.latitude) for place in self._places])
        self._distance_km = distance_km(state.centres, positions)

    def __call__(self, advisory: Advisory) -> tuple[Array, Array]:
        """``probability[county, threshold, lead]``, and each county's distance to its nearest place in km.

        A place that NHC listed that year and this product leaves out is near zero. Any other is unknown.
        """
        year = max(advisory.cycle.year, 2006)
        is_known = np.array([place.is_listed_in(year) for place in self._places])
        values = np.zeros((len(self._places), *advisory.percent.shape[1:]))
        for name, probability in zip(advisory.places, advisory.probability, strict=True):
            if name in self._position:
                values[self._position[name]] = probability
                is_known[self._position[name]] = True
        distance = np.where(is_known, np.maximum(self._distance_km, 0.1), np.inf)
        nearest = np.argpartition(distance, _NEIGHBOURS, axis=1)[:, :_NEIGHBOURS]
        weights = np.take_along_axis(distance, nearest, axis=1) ** -3.0
        weights /= weights.sum(axis=1, keepdims=True)
        weighted = np.einsum("cp,cpth->cth", weights, values[nearest])
        return np.minimum(weighted, 1), distance.min(axis=1)
