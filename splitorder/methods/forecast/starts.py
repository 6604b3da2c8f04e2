"""Starting plans. The search is local, so it seldom turns one kind of plan into another."""

import numpy as np

from splitorder.methods.draft import Draft
from splitorder.model import Array


def starting_plan(name: str, draft: Draft, rates: Array, position: Array) -> Array:
    """Build the named start from the forecast `rates` and the SKUs' embedding, `position`.

    "clusters" divides the SKUs among the DCs by cluster, with no copies. The others first use the
    spare capacity to put the bestsellers in every DC, and differ in the other SKUs:

    - "ranked" fills one DC after another, in order of rate.
    - "past" does the same by past sales, which keeps the unsold SKUs together in the last DC.
    - "hub" fills the largest DC in order of rate, and divides the rest by cluster.
    - "even" spreads them over all the DCs, which balances the workload.
    """
    if name == "clusters":
        return _divide_by_cluster(draft, draft.dcs, position)
    if name == "past":  # The rates are below 1, so they only break ties.
        return starting_plan("ranked", draft, draft.sales + rates, position)
    ranking, spare = draft.ranked(rates / draft.sizes), draft.capacity.sum() - draft.sizes.sum()
    top = draft.fitting(ranking, min(spare / (len(draft.dcs) - 1), draft.capacity.min()))
    draft.place(top, draft.dcs)
    if name == "even":
        rest = ranking[len(top) :]
        edges = np.cumsum(draft.room + 1e-9)
        # Steps of the golden ratio spread any run of SKUs over the DCs in proportion to room.
        points = np.arange(len(rest)) * 0.6180339887 % 1 * edges[-1]
        draft.stocked[rest, np.searchsorted(edges, points)] = True
        return draft.stocked
    if name == "ranked":
        draft.place_in_order(ranking)
        return draft.stocked
    draft.place(draft.fitting(ranking, draft.capacity.max()), draft.dcs[0])
    return _divide_by_cluster(draft, draft.dcs[1:], position)


def _divide_by_cluster(draft: Draft, dcs: Array, position: Array) -> Array:
    """Divide the unplaced SKUs among these DCs by recursive bisection of their embedding."""
    stocked, room = draft.stocked, draft.room + 1e-9

    def divide(skus: Array, dcs: Array) -> None:
        if len(dcs) == 1 or len(skus) < 2:
            stocked[skus, dcs[0]] = True
            return
        left, right = dcs[::2], dcs[1::2]
        share = room[left].sum() / room[dcs].sum()
        first = _bisect(position[skus], draft.sizes[skus], share)
        divide(skus[first], left)
        divide(skus[~first], right)

    divide(draft.shuffle[~stocked[draft.shuffle].any(axis=1)], dcs)
    return stocked


def _bisect(position: Array, sizes: Array, share: float) -> Array:
    """Two-means with fixed sizes: True for the SKUs on the side that takes `share` of the room."""
    position = position / (np.sqrt((position**2).sum(axis=1, keepdims=True)) + 1e-12)
    direction = position[np.abs(position[:, 0]).argmax()]
    first = np.zeros(len(sizes), bool)
    for _ in range(5):
        along = np.argsort(np.einsum("sk,k->s", position, direction), kind="stable")
        first[along] = np.cumsum(sizes[along]) - sizes[along] / 2 <= share * sizes.sum()
        if first.all() or not first.any():
            break
        direction = position[~first].mean(axis=0) - position[first].mean(axis=0)
    return first
