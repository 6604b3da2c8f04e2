"""Units, prices and shipping DCs stay with their lines."""

import dataclasses
import pickle
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from scipy import sparse

import splitorder as so
from splitorder.model import OrderLines
from splitorder.model.periods import align, join


@pytest.fixture
def orders():
    plain = so.Orders.from_baskets(["AB", "C", "ABC"])
    shipped = np.array([[1, 0], [0, 2], [1, 2], [0, 0], [5, 0], [0, 6]], float)
    units = np.arange(1.0, 7)
    lines = OrderLines(units, True, 10 * units, sparse.csr_array(shipped), ("n", "s"))
    return dataclasses.replace(plain, lines=lines)


def rows(orders):
    return sorted(orders.to_frame().itertuples(index=False, name=None))


def test_a_line_has_a_row_for_each_dc_that_sent_it(orders):
    assert rows(orders.take(slice(1, None))) == [
        ("2", "C", 1, 30, "n"),
        ("2", "C", 2, 30, "s"),
        ("3", "A", 4, 40, ""),
        ("3", "B", 5, 50, "n"),
        ("3", "C", 6, 60, "s"),
    ]


@pytest.mark.parametrize("taken", [np.array([2, 0]), np.array([True, False, True]), slice(0, 3, 2)])
def test_lines_follow_the_orders_that_are_taken(orders, taken):
    assert rows(orders.take(taken)) == [row for row in rows(orders) if row[0] != "2"]


def test_lines_follow_their_skus_into_another_assortment(orders):
    moved = orders.over(so.Catalog(pd.Index(["Z", "C", "A"], dtype=str)))
    assert rows(moved) == [row for row in rows(orders) if row[1] != "B"]
    assert rows(pickle.loads(pickle.dumps(moved))) == rows(moved)


def test_periods_join_although_only_one_knows_its_lines(orders):
    later = dataclasses.replace(so.Orders.from_baskets(["AD"]), ids=pd.Index(["4"], dtype=str))
    both = join(*align(orders, later))
    assert both.units.tolist() == [1, 2, 3, 4, 5, 6, 1, 1]
    assert not both.lines.has_quantities
    assert rows(both.take(slice(3))) == rows(orders)
    assert np.isnan(both.lines.prices[6:]).all()


def test_periods_join_their_dcs_by_name(orders):
    renamed = dataclasses.replace(orders.lines, dcs=("s", "w"))
    both = orders.lines.followed_by(renamed)
    assert dict(zip(both.dcs, both.shipped.sum(axis=0), strict=True)) == {"n": 7, "s": 17, "w": 10}


def test_another_matrix_does_not_inherit_the_lines(orders):
    assert dataclasses.replace(orders, matrix=orders.matrix[:, :2]).units.tolist() == [1] * 4


def test_planning_and_scoring_from_arrays_load_no_reader():
    code = """
import sys
import splitorder as so
orders = so.Orders.from_baskets(["AB", "AC", "CD"])
network = so.Network({"n": 3, "s": 3}, shipment_cost={"n": 5, "s": 6}).replace(max_workload=1)
so.evaluate(so.allocate(orders, network.plain(), "sales"), orders, network.shipment_cost)
print([name for name in sys.modules if name.startswith("splitorder.reading")])
"""
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "[]"
