import itertools

import numpy as np
import pytest

import splitorder as so


@pytest.mark.parametrize("seed", range(30))
def test_the_explanation_agrees_with_the_evaluator(seed):
    rng = np.random.default_rng(seed)
    orders = so.Orders.from_baskets(["ABCDE"])
    stocked = rng.random((5, 4)) < 0.3
    stocked[np.arange(5), rng.integers(4, size=5)] = True
    contents = so.Allocation(orders.skus, tuple("wxyz"), stocked).to_dict()

    def parcels(*added):
        more = {dc: skus + [s for s, d in added if d == dc] for dc, skus in contents.items()}
        return so.evaluate(so.Allocation.from_dict(more), orders).mean_shipments

    def held_together(skus):
        return any(set(skus) <= set(held) for held in contents.values())

    found = so.explain(so.Allocation.from_dict(contents), orders, "1")
    assert found.shipments == len(found.parcels) == parcels()
    assert sorted(itertools.chain(*found.parcels.values())) == list("ABCDE")
    assert found.mends == [p for p in itertools.product("ABCDE", "wxyz") if parcels(p) < parcels()]
    assert parcels(*found.one_parcel) == 1
    assert held_together(found.conflict) == (found.shipments == 1)
    assert all(held_together(set(found.conflict) - {sku}) for sku in found.conflict)


def test_a_split_that_is_cheaper_than_one_parcel_is_called_that():
    plan = so.Allocation.from_dict({"far": "AB", "near": "A", "close": "B"})
    found = so.explain(plan, so.Orders.from_baskets(["AB"]), "1", {"far": 9, "near": 2, "close": 3})
    assert found.parcels == {"near": ["A"], "close": ["B"]}
    assert "higher cost" in repr(found)
