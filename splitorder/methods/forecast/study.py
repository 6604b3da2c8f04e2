"""The method's choices, and what it works out from one stretch of history for all of them."""

from collections.abc import Collection
from dataclasses import dataclass

import numpy as np

from splitorder._support.cache import reused
from splitorder.methods.core import Problem
from splitorder.methods.draft import Draft
from splitorder.model import Array, Orders

from . import starts
from .clusters import locate
from .demand import Demand, fit_demand
from .outlook import Outlook, outlook
from .planner import Planner

PARTS = {
    "learning": "recency-weighted counts stand in for the regression",
    "forecasting": "past counts stand in for any forecast",
    "stand-ins": "past orders keep their SKUs",
    "categories": "the catalog's categories are not used",
    "backtest": "default settings, and a shorter search",
    "planner": "the start is kept as it is",
}
# In place of a forecast: the start, a method that fits the history, is kept as it is.
HISTORY = "none"
MOST_TEMPLATE_LINES = 6_000_000


@dataclass(frozen=True)
class Tuning:
    """The choices that the backtest makes."""

    rates: str = "learned"
    start: str = "bestsellers"
    pools: str = "categories"
    shrinkage: float = 20.0
    improve: bool = True


def template_rows(orders: Orders, rows: Array) -> Array:
    """The latest of these rows, as many as the scenarios can afford."""
    return rows[np.cumsum(orders.sizes[rows][::-1])[::-1] <= MOST_TEMPLATE_LINES]


class Study:
    """What the planner needs from one stretch of history, worked out once for every tuning."""

    def __init__(
        self, problem: Problem, seed: int, without: Collection[str], known: Outlook | None = None
    ) -> None:
        orders = problem.orders
        self.problem, self.seed = problem, seed
        self.category = orders.catalog.category_codes()
        if "categories" in without:
            self.category = np.zeros_like(self.category)
        self.outlook = known or outlook(problem, self.category)
        self.rates = self.outlook.rates
        rows = template_rows(orders, problem.rows_that_matter())
        self.templates, self.zones = orders.matrix[rows], problem.tariff.zones[rows]
        self.position = self.clusters = np.empty(0)
        if not problem.is_replan:  # A replan needs no clusters, neither for a start nor as pools.
            self.position, self.clusters = reused(locate, self.templates, self.category, seed)
        self._starts: dict[tuple[str, str], Array] = {}

    @property
    def modularity(self) -> float:
        """How much more often than by chance an order's first and last SKU share a cluster."""
        starts, of_lines = self.templates.indptr, self.clusters[self.templates.indices]
        several = np.flatnonzero(np.diff(starts) > 1)
        alike = of_lines[starts[several]] == of_lines[starts[several + 1] - 1]
        together = alike.sum() / max(len(several), 1)
        return float(together - ((np.bincount(of_lines) / len(of_lines)) ** 2).sum())

    def demand(self, tuning: Tuning) -> Demand:
        groups = self.category if tuning.pools == "categories" else self.clusters
        rates = self.rates[tuning.rates]
        return fit_demand(self.templates, self.zones, rates, groups, tuning.shrinkage)

    def start(self, tuning: Tuning) -> Array:
        if tuning.start == "today":
            return self.problem.current
        if (key := (tuning.start, tuning.rates)) not in self._starts:
            rates = self.rates["counts" if tuning.rates == HISTORY else tuning.rates]
            draft = Draft(self.problem, self.seed)
            self._starts[key] = starts.start(tuning.start, draft, rates, self.position)
        return self._starts[key]

    def planner(self, tuning: Tuning, start: Array | None = None) -> Planner:
        start = self.start(tuning) if start is None else start
        return Planner(self.problem, self.demand(tuning), start, self.seed)
