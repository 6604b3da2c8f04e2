"""Annealing on fixed scenarios, for assortments so small that prices are too coarse."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from splitorder._support.compiled import compiled, inlined, lowest_dc
from splitorder.methods.core import Links, links_of
from splitorder.model import Array, from_masks, to_masks
from splitorder.scoring.covers import scratch_table, search

from .claims import SEARCH_EFFORT
from .demand import uniform
from .market import Market
from .planner import Planner

MOST_PLACEMENTS = 600
MOVES_PER_PLACEMENT = 150
MOST_LINE_VISITS = 4e7
MOST_LISTED_DCS = 6  # Their 63 sets fit in the bits of one number.


class Prices(NamedTuple):
    """Each zone's prices. With few DCs, a list of all their sets spares the search for covers."""

    by_dc: Array
    by_set: Array  # From the cheapest up.
    sets_meeting: Array  # For each mask, a bit for each of those sets that shares a DC with it.


def polish(planner: Planner, stocked: Array) -> Array:
    """Try swaps one at a time, each priced exactly, and return the best plan seen."""
    problem = planner.problem
    starts, skus, zones = planner.scenarios
    lines = np.ones(len(skus), np.int32), skus.copy(), starts.copy()
    matrix = sparse.csr_array(lines, shape=(len(zones), len(stocked)))
    matrix.sum_duplicates()
    visits_per_move = 2 * (np.diff(matrix.indptr).astype(float) ** 2).sum() / len(stocked)
    moves = int(min(MOVES_PER_PLACEMENT * stocked.size, MOST_LINE_VISITS / visits_per_move))
    room = np.append(problem.room(stocked), planner.spare_changes(stocked))
    heat = 0.02 * np.median(np.bincount(skus, minlength=len(stocked))) * planner.weights.mean()
    # Even a free change should gain something.
    change_fee = 1e-3 if problem.current.any() else 0.0
    change_fee += problem.change_cost * len(zones) / problem.tariff.prices.mean()
    orders = links_of(matrix), zones, _prices(planner.weights)
    rules = np.linspace(heat, 0, moves), planner.weights.mean() * change_fee
    salt = int(planner.rng.integers(2**62))
    masks = _anneal(*orders, planner.market, to_masks(stocked), room, *rules, salt, scratch_table())
    return from_masks(masks, planner.dc_count)


def _prices(weights: Array) -> Prices:
    dc_count = weights.shape[1]
    sets = np.arange(1, 1 << dc_count if dc_count <= MOST_LISTED_DCS else 1)
    totals = weights @ from_masks(sets, dc_count).T
    meets = sets[np.argsort(totals)][:, None] & np.arange(len(sets) + 1)[:, None] != 0
    return Prices(weights, np.sort(totals), meets @ (1 << np.arange(len(sets))))


@compiled
def _anneal(
    links: Links,
    zones: Array,
    prices: Prices,
    market: Market,
    masks: Array,
    room: Array,
    thresholds: Array,
    change_fee: float,
    salt: int,
    table: Array,
) -> Array:
    """Threshold accepting: a move stands unless it costs more than a falling threshold."""
    sku_count, dc_count = len(masks), prices.by_dc.shape[1]
    needs, costs = np.empty(sku_count, np.int32), np.empty(len(zones), np.int64)
    for order in range(len(zones)):
        costs[order] = _cost(links, order, zones[order], masks, prices, needs, table)
    trial_costs, starts = costs.copy(), links.sku_starts
    best_masks, total, best = masks.copy(), 0.0, 0.0
    for move, threshold in enumerate(thresholds):
        # One SKU enters a DC and may leave another. A second SKU may make room for it.
        key = salt + 6 * move
        one, other = int(uniform(key, 0) * sku_count), int(uniform(key, 1) * sku_count)
        enter, leave = 1 << int(uniform(key, 2) * dc_count), 1 << int(uniform(key, 3) * dc_count)
        old_one, old_other = masks[one], masks[other]
        new_one, new_other = (old_one & ~leave) ^ enter, old_other
        if uniform(key, 4) < 0.8:
            new_other = old_other & ~enter
            if old_other == enter or uniform(key, 5) < 0.6:
                new_other |= leave
        if one == other or (new_one == old_one and new_other == old_other):
            continue
        left = room.copy()
        valid = _book(market, one, old_one, new_one, left)
        if not (valid and _book(market, other, old_other, new_other, left) and min(left) >= 0):
            continue
        masks[one], masks[other] = new_one, new_other
        touched = (  # None of a SKU that stays as it is.
            links.orders[starts[one] : starts[one + (new_one != old_one)]],
            links.orders[starts[other] : starts[other + (new_other != old_other)]],
        )
        rise = change_fee * (room[-1] - left[-1])
        for orders in touched:
            for order in orders:
                cost = _cost(links, order, zones[order], masks, prices, needs, table)
                rise += cost - trial_costs[order]
                trial_costs[order] = cost
        if rise < threshold:
            room, total = left, total + rise
            if total < best:
                best, best_masks = total, masks.copy()
        else:
            masks[one], masks[other] = old_one, old_other
        kept, dropped = (trial_costs, costs) if rise < threshold else (costs, trial_costs)
        for orders in touched:
            for order in orders:
                dropped[order] = kept[order]
    return best_masks


@inlined
def _book(market: Market, sku: int, old: int, new: int, left: Array) -> bool:
    """Take a SKU's move out of what is `left` of each limit, and say if its bounds allow it."""
    for dc in range(len(left) - 1):
        step = (new >> dc & 1) - (old >> dc & 1)
        left[dc] -= step * market.sizes[sku]
        left[-1] -= step * (~market.current[sku] >> dc & 1)
    return new != 0 and new & ~(market.allowed[sku] | old) == 0 and market.required[sku] & ~new == 0


@inlined
def _cost(
    links: Links, order: int, zone: int, masks: Array, prices: Prices, needs: Array, table: Array
) -> int:
    first = links.order_starts[order]
    count = links.order_starts[order + 1] - first
    if prices.by_set.size:
        covers = -1
        for at in range(first, first + count):
            covers &= prices.sets_meeting[zone, masks[links.skus[at]]]
        return prices.by_set[zone, lowest_dc(covers)]
    common = -1
    for line in range(count):
        needs[line] = masks[links.skus[first + line]]
        common &= needs[line]
    if common and prices.by_dc[zone, 0] == 1:  # Only flat prices are so low.
        return 1
    return search(needs, count, prices.by_dc[zone], -1, SEARCH_EFFORT, table)[0]
