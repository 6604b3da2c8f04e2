import numpy as np

from splitorder.methods.draft import Draft


def greedy_orders(draft: Draft) -> None:
    """Algorithm 1: place the SKUs of the largest orders first, then fill by coappearance."""
    draft.place_in_order(skus_by_largest_order(draft), "Place the largest orders first")
    draft.place_in_order(draft.shuffle, "Place the SKUs never ordered")
    draft.fill_by_coappearance()


def skus_by_largest_order(draft: Draft) -> np.ndarray:
    """The SKUs as they first turn up when the orders are read from the largest down."""
    sizes = np.diff(draft.matrix.indptr)
    shuffled = draft.rng.permutation(len(sizes))
    turn = np.empty_like(shuffled)
    turn[shuffled[np.argsort(-sizes[shuffled], kind="stable")]] = np.arange(len(sizes))
    first_turn = np.full(len(draft.sizes), len(sizes))
    np.minimum.at(first_turn, draft.matrix.indices, np.repeat(turn, sizes))
    return draft.ranked(-first_turn)[: np.count_nonzero(draft.sales)]
