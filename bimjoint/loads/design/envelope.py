"""The worst that the load columns can do together."""

from collections import defaultdict
from collections.abc import Hashable

import numpy as np

from bimjoint.geometry.space import Array
from bimjoint.loads.design.combinations import Combination
from bimjoint.loads.loading.columns import Column


class Envelope:
    """The extremes of quantities (..., columns), when each column is on only where it is unfavourable.

    Of the options of a choice, the worst one acts.
    """

    def __init__(self, columns: list[Column]) -> None:
        self.cases = [column.case for column in columns]
        self._dead = np.array(self.cases) == "dead"
        options = [None, *dict.fromkeys(column.choice for column in columns if column.choice)]
        self._options = np.array([[column.choice == option for option in options] for column in columns], dtype=float)
        choices: dict[Hashable, list[int]] = defaultdict(list)
        for number, option in enumerate(options):
            choices[option and (option.among,)].append(number)
        self._choices = list(choices.values())

    def factors(self, combination: Combination) -> tuple[Array, Array]:
        """Each column's factor where it is unfavourable, and where it relieves."""
        loading = np.array([combination.factors.get(case, 0.0) for case in self.cases])
        return loading, np.where(self._dead, np.minimum(loading, combination.relieving_dead), 0.0)

    def extremes(self, quantity: Array, combination: Combination) -> tuple[Array, Array]:
        return self.extremes_in(quantity, [combination])[0]

    def extremes_in(self, quantity: Array, combinations: list[Combination]) -> list[tuple[Array, Array]]:
        """The lowest and the highest in each combination. A large quantity is read once for them all."""
        factors = np.array([self.factors(combination) for combination in combinations])
        loading, relieving = (part[:, None] * self._options.T for part in factors.swapaxes(0, 1))
        flat, shape = quantity.reshape(-1, len(self.cases)).T, (*loading.shape[:2], -1)
        added = ((loading - relieving).reshape(-1, len(flat)) @ np.maximum(flat, 0)).reshape(shape)
        loaded, relieved = ((part.reshape(-1, len(flat)) @ flat).reshape(shape) for part in (loading, relieving))
        low, high = (
            np.sum([pick(part[:, options], axis=1) for options in self._choices], axis=0)
            for pick, part in ((np.min, loaded - added), (np.max, relieved + added))
        )
        return [
            (one.reshape(quantity.shape[:-1]), other.reshape(quantity.shape[:-1]))
            for one, other in zip(low, high, strict=True)
        ]

    def greatest(self, quantity: Array, combination: Combination) -> Array:
        """The extreme of greater size, with its sign."""
        low, high = self.extremes(quantity, combination)
        return np.where(high >= -low, high, low)

    def arrangement(self, quantity: Array, combination: Combination) -> Array:
        """The factors (..., columns) with which a quantity is highest."""
        loading, relieving = self.factors(combination)
        factors = np.where(quantity >= 0, loading, relieving)
        sums = (quantity * factors) @ self._options
        chosen = np.zeros(sums.shape)
        for options in self._choices:
            chosen[..., options] = np.eye(len(options))[sums[..., options].argmax(axis=-1)]
        return factors * (chosen @ self._options.T)

    def by_case(self, quantity: Array, factors: Array) -> dict[str, Array]:
        """The characteristic share of each case in an arrangement."""
        acting = quantity * (factors > 0)
        return {case: acting @ (np.array(self.cases) == case) for case in dict.fromkeys(self.cases)}

    def permanent_ratio(self, quantity: Array, combination: Combination) -> Array:
        """Long-term over standard-term load, the latter being the greater of live and snow plus half the other."""
        quantity = quantity * np.where(self.greatest(quantity, combination) < 0, -1, 1)[..., None]
        parts = self.by_case(np.maximum(quantity, 0), self.arrangement(quantity, combination))
        dead, storage, live, roof, snow = (
            parts.get(case, 0.0) for case in ("dead", "storage", "live", "roof_live", "snow")
        )
        standard = np.maximum(live + roof, snow) + np.minimum(live + roof, snow) / 2
        return np.minimum((dead + storage) / np.maximum(standard, 1e-9), 100.0)
