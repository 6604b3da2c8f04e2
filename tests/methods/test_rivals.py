import numpy as np

import splitorder as so
from splitorder.studies.synthetic import generate


def test_emci_spends_the_spare_slots_from_the_top():
    orders = so.Orders.from_baskets(["AB", "ABC", "ABCD", "ABCDE", "ABCDEF", "AF"], "ABCDEFG")
    # Three spare slots: A goes to all three DCs, and B to the two largest.
    contents = so.allocate(orders, so.Network({"z": 3, "x": 4, "y": 3}), "emci").to_dict()
    assert contents["x"] == list("ABCD")
    assert contents["z"][:2] == list("AB")
    assert contents["y"][0] == "A"
    assert "G" in contents["y"]


def test_pair_search_holds_more_pair_weight_than_its_starts():
    orders = generate(3_000, 120, skew=0.5, clustering=0.7, clusters=9)
    matrix = orders.matrix.toarray()
    pairs = (matrix.T * 2 / orders.sizes) @ matrix
    np.fill_diagonal(pairs, 0)

    def weight(method):
        stocked = so.allocate(orders, so.Network.equal(3, "40%"), method).stocked
        return np.trace(stocked.T @ pairs @ stocked)

    assert weight("pair-search") > max(map(weight, ["greedy-seeds", "bestsellers", "emci"]))
