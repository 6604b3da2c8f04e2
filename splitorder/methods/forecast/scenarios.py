"""Orders drawn from the forecast, on which plans can be compared before any real ones arrive."""

import numpy as np

from splitorder.methods.core import Problem
from splitorder.model import Array
from splitorder.scoring import order_costs, workload_shares

from .demand import draw_baskets, fit_demand
from .from_today import replan_tuning
from .outlook import outlook
from .study import template_rows

FEWEST_LINES = 500_000
MOST_DRAWS = 200


class Scenarios:
    """Fresh draws that no search has fitted. `rows` names the past order behind each order."""

    def __init__(self, problem: Problem, seed: int) -> None:
        orders, self.problem = problem.orders, problem
        rows = template_rows(orders, np.flatnonzero(orders.sizes))
        category, tuning = orders.catalog.category_codes(), replan_tuning(problem)
        # A plan looks too good under the very forecast that it was made for, so mix in another.
        known = outlook(problem, category).rates
        rates = (known["learned"] + known["replan"]) / 2
        zones = problem.tariff.zones
        demand = fit_demand(orders.matrix[rows], zones[rows], rates, category, tuning.shrinkage)
        draws = min(-(-FEWEST_LINES // len(demand.skus)), MOST_DRAWS)
        salts = np.random.default_rng([seed, 1]).integers(2**62, size=draws)
        self.rows, self._baskets = np.tile(rows, draws), draw_baskets(demand, salts.tolist())

    def costs(self, stocked: Array) -> Array:
        """What each order costs: money, or else shipments."""
        return order_costs(self._baskets, stocked, self.problem.tariff)

    def workload(self, stocked: Array) -> Array:
        """Each DC's share of the shipments that the network's cap would count."""
        singles = self.problem.network.count_single_skus
        return workload_shares(self._baskets, stocked, self.problem.tariff, singles)
