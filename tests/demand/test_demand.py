"""Rates, pools and scenarios, each on its own. All orders are synthetic."""

import numpy as np
import pytest

import splitorder as so
from splitorder.demand import choose_pools, clusters, draw_scenario, fit_demand
from splitorder.demand.rates import forecasts
from splitorder.parameters import DEFAULTS
from splitorder.studies.synthetic import generate


def rates_of(orders):
    return forecasts(orders.matrix, orders.catalog.category_codes())


def test_forecasts_are_shares_and_learning_beats_counting(weeks):
    history, later = weeks
    rates = rates_of(history)
    assert all(each.min() > 0 and each.sum() == pytest.approx(1) for each in rates.values())
    assert later.sales @ np.log(rates["learned"]) > later.sales @ np.log(rates["counts"])
    unsold = history.sales == 0
    assert rates["recent"][unsold].sum() > rates["counts"][unsold].sum()


@pytest.mark.parametrize(("sales", "least", "most"), [(1, 0, 2), (15, 200, 400)])
def test_one_late_sale_is_no_launch_but_a_run_of_them_is(sales, least, most):
    baskets = [[f"staple {n % 10}", f"staple {(n + 3) % 10}"] for n in range(1_000)]
    for basket in baskets[950::3][:sales]:
        basket.append("late")
    orders = so.Orders.from_baskets(baskets)
    lines = rates_of(orders)["learned"] * orders.matrix.nnz
    assert least < lines[orders.skus.get_loc("late")] < most


def test_listing_unsold_skus_does_not_change_how_the_sold_ones_compare():
    listed = generate(3_000, 1_500, skew=2, drift=1).matrix
    sold = np.bincount(listed.indices, minlength=1_500) > 0
    whole, alone = (
        forecasts(each, np.zeros(each.shape[1], int))["learned"]
        for each in (listed, listed[:, sold])
    )
    assert whole[sold] / whole[sold].sum() == pytest.approx(alone, rel=0.01)


def test_unsold_skus_get_their_demand_when_the_clusters_come_from_a_sample(monkeypatch):
    orders = generate(4_000, 4_000, skew=2, clustering=0)
    monkeypatch.setattr(clusters, "MOST_LINES", orders.matrix.nnz * 9 // 10)
    one_category = np.zeros(len(orders.skus), int)
    groups = clusters.communities(orders.matrix, one_category, np.random.default_rng(0))
    rates, unsold = rates_of(orders)["learned"], orders.sales == 0
    demand = fit_demand(orders.matrix, np.zeros(len(orders), int), rates, groups, 20)
    drawn = np.concatenate([draw_scenario(demand, salt << 32) for salt in range(10)])
    assert unsold[drawn].mean() == pytest.approx(rates[unsold].sum(), rel=0.2)


def test_a_bestseller_in_a_long_history_does_not_overflow_the_forecast():
    orders = so.Orders.from_baskets([["top", sku] for sku in range(300)])
    rates = rates_of(orders.take(np.arange(120_000) % 300))
    assert rates["learned"][orders.skus.get_loc("top")] == pytest.approx(0.5, abs=0.03)


def test_scenarios_follow_the_forecast(weeks):
    history = weeks[0]
    rates, zones = rates_of(history)["learned"], np.zeros(len(history), np.int32)
    demand = fit_demand(history.matrix, zones, rates, np.zeros(len(rates), int), 20.0)
    drawn = np.concatenate([draw_scenario(demand, salt << 32) for salt in range(50)])
    assert np.abs(np.bincount(drawn, minlength=len(rates)) / len(drawn) - rates).sum() < 0.06


def pools_of(orders, category):
    return choose_pools(orders.multi_sku().matrix, category, 0, DEFAULTS)


def test_clusters_that_no_category_names_become_the_pools():
    orders = generate(6_000, 500, skew=1, clustering=0.95, clusters=40)
    pools = pools_of(orders, np.zeros(500, int))
    assert pools.kind != "categories" and pools.shrinkage == DEFAULTS.strong_shrinkage


def test_clusters_found_in_noise_do_not_become_the_pools():
    orders = generate(6_000, 500, skew=1, clustering=0)
    assert pools_of(orders, np.arange(500) % 10).kind == "categories"


def test_a_fading_pool_passes_its_lines_to_a_growing_one():
    orders = so.Orders.from_baskets([[n % 20, n % 19 + 20] for n in range(400)])
    is_fading = np.array([int(sku) < 20 for sku in orders.skus])
    rates = np.where(is_fading, 1, 19) / np.where(is_fading, 1, 19).sum()
    shares = []
    for parameters in (so.ForecastParameters(spill_ratio=1e30), DEFAULTS):
        demand = fit_demand(orders.matrix, np.zeros(400, int), rates, is_fading * 1, 20, parameters)
        shares.append(is_fading[draw_scenario(demand, 1)].mean())
    assert shares[0] > 0.4 > 0.25 > shares[1]
