import numpy as np

from splitorder.methods.core.loops import scan_neighbors
from splitorder.methods.draft import Draft


def greedy_pairs(draft: Draft) -> None:
    """Algorithm 2: place the SKUs of the most frequent pairs first, then fill by coappearance."""
    draft.place_in_order(skus_by_strongest_pair(draft), "Place the strongest pairs first")
    draft.place_in_order(draft.shuffle, "Place the SKUs never ordered")
    draft.fill_by_coappearance()


def skus_by_strongest_pair(draft: Draft) -> np.ndarray:
    """The SKUs as they first turn up when the pairs are read from the most frequent down.

    A SKU is placed once, so only its own strongest pair matters, and no list of all pairs is
    needed. Equal pairs go by their first SKU in the shuffle, then by their second.
    """
    rank = np.argsort(draft.shuffle)
    _, strongest, partner = scan_neighbors(draft.links, rank)
    queue = np.lexsort((rank, np.maximum(rank, partner), np.minimum(rank, partner), -strongest))
    return queue[: np.count_nonzero(strongest)]
