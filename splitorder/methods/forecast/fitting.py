"""Fit the demand model to a problem's history."""

from collections.abc import Collection
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from splitorder._support.cache import reused
from splitorder._support.parallel import one_blas_thread, threads
from splitorder.demand import (
    DemandModel,
    Pools,
    RateForecast,
    as_shares,
    choose_pools,
    fit_demand,
    forecast_rates,
    regime_rates,
    template_rows,
    turnover_paces,
)
from splitorder.methods.core import Problem
from splitorder.model import Array
from splitorder.parameters import ForecastParameters

# The ablations: each part that `forecast(without=...)` can take out, and what happens instead.
PARTS = {
    "learning": "recency-weighted counts stand in for the regression",
    "forecasting": "past counts stand in for any forecast",
    "stand-ins": "past orders keep their SKUs",
    "categories": "the catalog's categories are not used",
    "backtest": "the pools are categories, untested, and a shorter search has one start",
    "planner": "the start is kept as it is",
}


class Fit(NamedTuple):
    """A demand model for each regime, with the rates, pools and shrinkage behind them."""

    forecast: RateForecast
    pools: Pools
    shrinkage: float
    regimes: list[DemandModel]


def fit(
    problem: Problem,
    seed: int,
    parameters: ForecastParameters,
    without: Collection[str] = (),
    true_sales: Array | None = None,
) -> Fit:
    """Forecast the rates and choose the pools, in parallel, and combine them in demand models."""
    orders, category = problem.orders, problem.orders.catalog.category_codes()
    if "categories" in without:
        category = np.zeros_like(category)
    with one_blas_thread(), threads(1) as beside:
        pooling = beside.submit(
            pools_of, problem, category, seed, parameters, "backtest" in without
        )
        if true_sales is None:
            expected = rates_of(problem, category, _forecast_name(problem, without), parameters)
        else:
            expected = RateForecast(as_shares(true_sales), "given")
    pools, rows = pooling.result(), template_rows(orders, problem.rows_that_matter())
    shrinkage = 0.0 if "stand-ins" in without else pools.shrinkage
    templates = orders.matrix[rows], problem.tariff.zones[rows]
    # A limited replan serves only until the next one, and does best with the mean pace.
    is_uncertain = true_sales is None and not problem.is_replan
    paces = turnover_paces(orders.matrix, parameters.regimes if is_uncertain else 1)
    regimes = [
        fit_demand(*templates, rates, pools.groups, shrinkage, parameters)
        for rates in regime_rates(expected.rates, orders.sales, paces)
    ]
    return Fit(expected, pools, shrinkage, regimes)


def pools_of(
    problem: Problem,
    category: Array,
    seed: int,
    parameters: ForecastParameters,
    only_categories: bool = False,
) -> Pools:
    """Choose the pools on the orders that a plan affects. A replan has its own shrinkage."""
    templates = problem.orders.matrix[template_rows(problem.orders, problem.rows_that_matter())]
    if problem.is_replan:
        parameters = replace(parameters, shrinkage=parameters.replan_shrinkage)
    return reused(choose_pools, templates, category, seed, parameters, only_categories)


def rates_of(
    problem: Problem, category: Array, name: str, parameters: ForecastParameters
) -> RateForecast:
    """The named forecast of rates, for as far ahead as this problem's plan must serve."""
    days = parameters.replan_days if problem.is_replan else parameters.plan_days
    if problem.current.any() and np.isinf(problem.max_changes):
        parameters = replace(parameters, first_cut=parameters.replan_first_cut)
    return forecast_rates(problem.orders, category, name, days, parameters)


def _forecast_name(problem: Problem, without: Collection[str]) -> str:
    if "forecasting" in without:
        return "counts"
    if "learning" in without:
        return "recent"
    return "replan" if problem.is_replan else "described"
