import pandas as pd
import pytest
from brute_force import Instance
from hypothesis import given
from hypothesis import strategies as st
from instances import CONSTRAINTS, planned, subsets

import splitorder as so

PLAN = {"x": "ABC", "y": "CD"}


def rule(**columns):
    return {"rules": pd.DataFrame([columns])}


@given(st.data(), subsets(CONSTRAINTS), st.booleans())
def test_agrees_with_brute_force(data, constraints, roomy):
    instance, contents = data.draw(planned(constraints))
    if roomy:
        instance.capacities = dict.fromkeys(contents, 99)
    faults = so.violations(so.Allocation.from_dict(contents), instance.orders, instance.network)
    assert (faults == []) == instance.is_valid(contents)


@pytest.mark.parametrize(
    ("contents", "constraints", "fault"),
    [
        (PLAN | {"z": "A"}, {}, "The network has no DC called 'z'."),
        (PLAN | {"y": "DE"}, {}, "The assortment has no SKU called 'E'."),
        (PLAN | {"y": "C"}, {}, "No DC stocks 'D'."),
        (PLAN | {"x": "ABCD"}, {}, "x holds 4, over its capacity of 3."),
        (PLAN, rule(sku="A", dc="x", rule="forbid"), "The rules forbid 'A' in x."),
        (PLAN, rule(sku="A", dc="y", rule="require"), "The rules require 'A' in y."),
        (PLAN, rule(category="cold", dc="y", rule="forbid"), "The rules forbid 'D' in y."),
        (
            PLAN,
            {"current": so.Allocation.from_dict({"y": "CD", "x": "A"}), "max_changes": 1},
            "It adds 2 placements, over the limit of 1.",
        ),
        (PLAN, {"max_workload": 0.6}, "One DC sends 66.67% of the shipments, over 60.00%."),
    ],
)
def test_each_fault_is_named(contents, constraints, fault):
    categories = {"A": "", "B": "dry", "C": "dry", "D": "cold"}
    orders = Instance(list("ABCD"), ["AB", "AC", "CD"], {}, categories=categories).orders
    network = so.Network({"x": 3, "y": 3}, **constraints)
    assert so.violations(so.Allocation.from_dict(contents), orders, network) == [fault]


def test_the_order_of_the_dcs_does_not_matter(shop):
    assert so.violations(so.Allocation.from_dict(PLAN), shop, so.Network({"y": 2, "x": 3})) == []
