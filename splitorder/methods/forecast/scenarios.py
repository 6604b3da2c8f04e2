"""Orders drawn from the forecast, on which plans can be compared before any real ones arrive."""

import numpy as np

from splitorder.demand import draw_baskets, fit_demand, template_rows
from splitorder.methods.core import Problem
from splitorder.model import Array
from splitorder.parameters import DEFAULTS, ForecastParameters
from splitorder.scoring import order_costs

from .fitting import pools_of, rates_of

FEWEST_LINES = 500_000
MOST_DRAWS = 200


class Scenarios:
    """Scenarios that are independent of the search's, for estimating a plan's cost.

    `rows` gives the past order that served as each drawn order's template.
    """

    def __init__(
        self, problem: Problem, seed: int, parameters: ForecastParameters = DEFAULTS
    ) -> None:
        orders, self.problem = problem.orders, problem
        rows, category = (
            template_rows(orders, np.flatnonzero(orders.sizes)),
            orders.catalog.category_codes(),
        )
        # A plan looks too good under the forecast that it was optimized for, so average two.
        learned, replan = (
            rates_of(problem, category, name, parameters).rates for name in ("learned", "replan")
        )
        self.rates = (learned + replan) / 2
        pools = pools_of(problem, category, seed, parameters)
        demand = fit_demand(
            orders.matrix[rows],
            problem.tariff.zones[rows],
            self.rates,
            pools.groups,
            pools.shrinkage,
            parameters,
        )
        draws = min(-(-FEWEST_LINES // len(demand.skus)), MOST_DRAWS)
        salts = np.random.default_rng([seed, 1]).integers(2**62, size=draws)
        self.rows, self._baskets = np.tile(rows, draws), draw_baskets([demand], salts.tolist())

    def costs(self, stocked: Array) -> Array:
        """What each order costs: money, or else shipments."""
        return order_costs(self._baskets, stocked, self.problem.tariff)
