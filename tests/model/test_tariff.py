from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import splitorder as so

PLAN = so.Allocation.from_dict({"x": "AB", "y": "C"})
ORDERS = replace(so.Orders.from_baskets(["AB", "AC"]), regions=np.array(["east", "west"], object))
COSTS = pd.DataFrame({"dc": ["x", "x", "y"], "region": ["east", "", ""], "cost": [1, 4, 2]})


def test_a_blank_region_serves_every_other():
    assert so.evaluate(PLAN, ORDERS, COSTS).costs.tolist() == [1, 6]


def test_one_number_prices_every_shipment():
    assert so.evaluate(PLAN, ORDERS, 2.5).total_cost == 7.5


def test_a_missing_route_is_named():
    with pytest.raises(so.InputError, match="no row for the DC 'x' to the region 'west'"):
        so.evaluate(PLAN, ORDERS, COSTS.drop(1))


def test_regional_costs_need_the_orders_regions():
    with pytest.raises(so.InputError, match="region_column"):
        so.evaluate(PLAN, replace(ORDERS, regions=None), COSTS)
