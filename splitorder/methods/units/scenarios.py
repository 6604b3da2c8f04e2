"""Scenarios of orders with quantities and dates, on which divisions of the stock are scored."""

from functools import cached_property

import numpy as np

from splitorder.demand import draw_baskets, fit_demand
from splitorder.demand.units import daily_pace, fit_quantities
from splitorder.methods.core import Problem
from splitorder.methods.forecast.fitting import pools_of, rates_of
from splitorder.model import Array, from_masks, to_masks
from splitorder.parameters import ForecastParameters
from splitorder.simulation.running import ranks_of, run
from splitorder.simulation.shipping import Record, Stream

MOST_LINES, FEWEST_LINES, MOST_DRAWS = 150_000, 100_000, 200
TEST_LINES = 300_000


class StockScenarios:
    """The latest orders serve as templates, as in `forecast`, and arrive at the recent pace.

    `lines` and `units` are each SKU's expected demand in a day.
    """

    def __init__(self, problem: Problem, seed: int, parameters: ForecastParameters) -> None:
        self.problem, self.seed, self.parameters = problem, seed, parameters
        orders, category = problem.orders, problem.orders.catalog.category_codes()
        self.rates = rates_of(problem, category, "described", parameters).rates
        self.quantities = fit_quantities(orders, parameters.quantity_shrinkage)
        self.orders_a_day, lines_a_day = daily_pace(orders)
        self.lines = self.rates * lines_a_day
        self.units = self.lines * self.quantities.means

        rows = np.flatnonzero(orders.sizes)
        behind = np.cumsum(orders.sizes[rows][::-1])[::-1] - orders.sizes[rows]
        self._templates = rows = rows[behind < MOST_LINES]
        pools = pools_of(problem, category, seed, parameters)
        templates = orders.matrix[rows], problem.tariff.zones[rows]
        self.demand = fit_demand(*templates, self.rates, pools.groups, pools.shrinkage, parameters)
        self.draws = self._draws_for(FEWEST_LINES)

    def draw(self, rng: np.random.Generator, draws: int | None = None) -> Stream:
        salts = rng.integers(2**62, size=draws or self.draws).tolist()
        starts, skus, zones = draw_baskets([self.demand], salts)
        days = np.arange(len(zones)) / self.orders_a_day
        ranks = ranks_of(self.problem.tariff.prices, zones, rng)
        return Stream(starts, skus, self.quantities.draw(skus, rng), days, zones, ranks)

    def ship(self, stream: Stream, levels: Array, routing: str | None = None) -> Record:
        network, prices = self.problem.network, self.problem.tariff.prices
        terms = routing or network.routing, network.review, network.lead_time
        return run(stream, levels, to_masks(levels > 0), prices, *terms).record

    @cached_property
    def test(self) -> Stream:
        """Fixed scenarios to compare plans on, which no search has fitted."""
        return self.draw(np.random.default_rng([self.seed, 1]), self._draws_for(TEST_LINES))

    def costs(self, levels: Array) -> Array:
        """What each order of the test costs: money, or else parcels."""
        return self.problem.tariff.costs(self.ship(self.test, levels).covers, self.test.zones)

    def loss(self, levels: Array) -> float:
        """The objective: an order's mean cost on the test, plus the cost of the changes."""
        return float(self.costs(levels).mean()) + self.problem.cost_of_changes(levels)

    def lost_share(self, levels: Array) -> float:
        """The share of the test's units that no DC has."""
        return float(1 - self.ship(self.test, levels).sold.sum() / self.test.quantities.sum())

    def demand_by_dc(self, levels: Array) -> Array:
        """The units that the router will ask of each DC in a review period."""
        record, skus = self.ship(self.test, levels), self.test.skus
        used = from_masks(record.used, levels.shape[1])
        # A pseudo-count of one line, divided as the levels are, covers SKUs that were not drawn.
        lines = levels / np.maximum(levels.sum(axis=1), 1)[:, None]
        np.add.at(lines, skus, used / np.maximum(used.sum(axis=1), 1)[:, None])
        shares = lines / np.maximum(lines.sum(axis=1), 1e-9)[:, None]
        return self.problem.network.review * self.units[:, None] * shares

    @property
    def rows(self) -> Array:
        """The past order behind each order of the test."""
        return np.tile(self._templates, self._draws_for(TEST_LINES))

    def _draws_for(self, lines: int) -> int:
        return min(-(-lines // len(self.demand.skus)), MOST_DRAWS)
