"""The rates to plan for: what the orders suggest, the season, and what the retailer knows."""

from typing import NamedTuple

import numpy as np

from splitorder._support.cache import reused
from splitorder.methods.core import Problem
from splitorder.model import Array

from .knowledge import blended, days_ahead, retailers_forecast, with_dates
from .rates import forecasts
from .season import season_weight, with_season


class Outlook(NamedTuple):
    """Several forecasts by name, and the weights of the retailer's forecast and of the season."""

    rates: dict[str, Array]
    forecast_weight: float = 0.0
    season_weight: float = 0.0


def outlook(problem: Problem, category: Array) -> Outlook:
    orders = problem.orders
    # Other text columns need a backtest to vouch for them, and a replan has none.
    traits = [] if problem.is_replan else orders.catalog.trait_codes()
    plain = reused(forecasts, orders.matrix, category, traits)
    season, (given, weight) = season_weight(orders, category), retailers_forecast(orders)
    if not season and orders.catalog.facts is None:
        return Outlook(plain)

    def informed(rates: Array) -> Array:
        if orders.dates is not None:
            ahead = days_ahead(orders, problem.is_replan)
            rates = with_dates(with_season(rates, orders, category, ahead, season), orders, ahead)
        return as_shares(blended(rates, given, weight, orders.sales))

    return Outlook({name: informed(rates) for name, rates in plain.items()}, weight, season)


def as_shares(rates: Array) -> Array:
    """Rates that sum to 1, with none at 0, since prices are set on their scale."""
    rates = np.maximum(rates, 1e-4 * np.median(rates[rates > 0]) if rates.any() else 1)
    return (rates / rates.sum()).astype(np.float32).astype(float)
