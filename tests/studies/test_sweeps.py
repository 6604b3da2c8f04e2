from concurrent.futures import ThreadPoolExecutor

import pandas as pd
import pytest
from dask.distributed import Client

import splitorder as so
from splitorder.studies import sweeps
from splitorder.studies.synthetic import generate


@pytest.fixture(scope="module")
def periods():
    return generate(2_400, 250).split()


def test_a_sweep_matches_single_runs_and_leaves_out_networks_with_no_plan(periods):
    table = sweeps.networks(*periods, [2, 3], [40, 70], ["bestsellers"])
    assert table[["dcs", "capacity"]].to_numpy().tolist() == [[2, 70], [3, 40], [3, 70]]
    plan = so.allocate(periods[0], so.Network.equal(3, "40%"), "bestsellers")
    assert table["extra_shipments"][1] == so.evaluate(plan, periods[1]).extra_shipments


def test_every_executor_gives_the_same_results(periods):
    def results(executor):
        grid = sweeps.networks(*periods, [3], [50, 70], ["sales", "forecast"], executor=executor)
        network = so.Network.equal(2, "60%")
        return grid, so.compare(*periods, network, ["emci", "forecast"], executor=executor)

    cluster = {"n_workers": 2, "threads_per_worker": 1, "host": "127.0.0.1"}
    with ThreadPoolExecutor(1) as one, Client(dashboard_address=None, **cluster) as client:
        for local, *others in zip(*map(results, [None, one, client.get_executor()]), strict=True):
            for other in others:
                pd.testing.assert_frame_equal(local, other, check_exact=True)


def test_more_changes_save_more(periods):
    network = so.Network.equal(3, "60%")
    network = network.replace(current=so.allocate(periods[0], network, "sales"))
    curve = sweeps.limits(*periods, network, "max_changes", [0, 10, None])
    assert curve["changes"].tolist()[:2] == [0, 10]
    assert (curve["extra_shipments"].diff()[1:] < 0).all()


def test_ageing_plans_on_the_stretch_that_it_names():
    orders, network = generate(1_600, 100), so.Network.equal(3, "50%")
    table = sweeps.ageing(orders, network, ["emci"]).set_index(["length", "age"])
    plan = so.allocate(orders.take(slice(800, 1200)), network, "emci")
    expected = so.evaluate(plan, orders.take(slice(1400, None))).extra_shipments
    assert table.loc[(2, 1), "extra_shipments"] == expected


def test_stock_outs_split_an_order_as_often_as_chance_says():
    orders, plan = so.Orders.from_baskets(["AB"]), so.Allocation.from_dict({"only": "AB"})
    assert sweeps.stock_outs(plan, orders, 0) == 1
    # Two parcels exactly when one of the two shelves is empty.
    assert sweeps.stock_outs(plan, orders, 0.2, days=4_000) == pytest.approx(1.32, abs=0.025)
