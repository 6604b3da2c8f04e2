import pandas as pd
import pytest
from brute_force import Instance

import splitorder as so
from splitorder.methods.core.problem import Problem

ORDERS = Instance(list("ABC"), ["AB"], {}, categories={"A": "cold", "B": "cold", "C": ""}).orders


def with_rules(*rows):
    rules = pd.DataFrame(rows, columns=["sku", "category", "dc", "rule"])
    return Problem.of(ORDERS, so.Network({"x": 3, "y": 3}, rules=rules))


def test_rules_become_bounds():
    problem = with_rules(("", "cold", "x", "forbid"), ("C", "", "y", "require"))
    assert problem.allowed.T.tolist() == [[False, False, True], [True, True, True]]
    assert problem.required.T.tolist() == [[False, False, False], [False, False, True]]


@pytest.mark.parametrize(
    ("row", "message"),
    [
        (("Z", "", "x", "forbid"), "sku 'Z', which is not in the assortment"),
        (("", "hot", "x", "forbid"), "category 'hot', which is not"),
        (("A", "", "z", "forbid"), "names the DC 'z', but the network has 'x', 'y'"),
        (("A", "", "x", "require"), "both require and forbid 'A' in x"),
    ],
)
def test_a_rule_that_cannot_apply_is_refused(row, message):
    with pytest.raises(so.InputError, match=message):
        with_rules(("", "cold", "x", "forbid"), row)


@pytest.mark.parametrize(
    ("today", "message"), [({"x": "ab"}, "none of the orders' SKUs"), ({"z": "A"}, "the DC 'z'")]
)
def test_a_current_plan_for_another_shop_is_refused(today, message):
    with pytest.raises(so.InputError, match=message):
        Problem.of(ORDERS, so.Network({"x": 3}, current=so.Allocation.from_dict(today)))
