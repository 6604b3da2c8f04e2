"""The regimes of turnover, and what the planner makes of them. All orders are synthetic."""

import numpy as np
import pytest

import splitorder as so
from splitorder.demand import fit_demand, regime_rates, turnover_paces
from splitorder.methods.core import Problem
from splitorder.methods.forecast.planner import Planner
from splitorder.parameters import DEFAULTS


def shop_with_launches(launches):
    """900 orders of ten staples. Each launch takes one line of the 25 orders from its start."""
    baskets = [[f"staple {n % 10}", f"staple {(n + 3) % 10}"] for n in range(900)]
    for number, start in enumerate(launches):
        for basket in baskets[start : start + 25]:
            basket.append(f"new {number}")
    return so.Orders.from_baskets(baskets).matrix


@pytest.mark.parametrize("launches", [[], range(450, 900, 50)], ids=["none", "steady"])
def test_without_bursts_the_regimes_have_one_pace(launches):
    assert turnover_paces(shop_with_launches(launches), 3) == pytest.approx(1, abs=0.01)


def test_one_burst_goes_to_the_fastest_regime():
    matrix = shop_with_launches([600] * 9)
    assert turnover_paces(matrix, 3) == pytest.approx([0, 0, 3], abs=0.05)
    assert turnover_paces(matrix, 1) == pytest.approx([1])


def test_regimes_keep_the_forecast_and_set_new_skus_against_fading_ones():
    count, rates = np.array([50, 50, 900, 0]), np.array([0.01, 0.05, 0.89, 0.05])
    found = regime_rates(rates, count, np.array([0.1, 0.4, 2.5]))
    assert found.sum(axis=1) == pytest.approx(1)
    assert found.mean(axis=0) == pytest.approx(rates, rel=0.08)
    assert found[0, 0] > 3 * found[2, 0] and found[2, 3] > 10 * found[0, 3]
    assert regime_rates(rates, count, np.ones(1))[0] == pytest.approx(rates)


@pytest.mark.parametrize("dcs", [2, 7], ids=["indexed", "hashed"])
def test_the_planner_parts_skus_that_sell_in_different_regimes(dcs):
    rng = np.random.default_rng(0)
    orders = so.Orders.from_baskets([rng.choice(40, 2, replace=False) for _ in range(400)])
    network = so.Network({f"DC{n}": 22 if n < 2 else 1 for n in range(dcs)})
    problem, is_new = Problem.of(orders, network), np.arange(40) % 2 == 1
    templates = orders.matrix, np.zeros(400, np.int32)
    regimes = [
        fit_demand(*templates, rates / rates.sum(), np.zeros(40, int), 1e4)
        for rates in (~is_new + 1e-3, is_new + 1e-3)
    ]
    start = np.eye(dcs, dtype=bool)[rng.permutation(40) % 2]
    planner = Planner(problem, regimes, start, 0, DEFAULTS)
    assert planner.expected_cost(start) > 1.35
    planner.improve(30)
    assert planner.expected_cost(planner.feasible_plan()) < 1.05
