"""The Lagrangian step: each SKU chooses its DCs at the shadow prices, and the prices follow.

SKU s looks for the nonempty set of DCs M that minimizes

    C[s](M) + Σ over d in M of (μ[d] × size[s] + (ν + change_costs[s]) × [d is new for s]).

C is its marginal cost, μ[d] the shadow price of a slot in DC d, and ν that of a change.

The prices follow the subgradient (Fisher, 1981), after every SKU that moves. A limit's *pressure*
is p = stiffness × (used − limit). With p̄ the DCs' mean pressure, weighted by their prices,

    μ[d] = max(μ₀[d] × exp(p̄) + additive_step × (p[d] − p̄), 0),    ν = ν₀ × exp(p),

where μ₀ and ν₀ are the prices at the start of the round. The common level moves by a factor, so
that it soon finds its scale. The differences between DCs move in small steps, since a large one
would override a slow seller's preference among them.
"""

from typing import NamedTuple

import numpy as np

from splitorder._support.compiled import compiled, inlined, inner
from splitorder.model import Array

from .marginal_costs import MarginalCosts, gather_penalties, marginal_savings, most_penalties

# Caps the rise of a price in one round, before the new price is averaged with the old.
MOST_PRICE_GROWTH = 6


class Relaxation(NamedTuple):
    """The constraints of the relaxed problem, and their shadow prices.

    Attributes
    ----------
    sizes
        The capacity that each SKU takes.
    required, allowed, current
        Masks for each SKU: the DCs that it must be in, may be in, and is in today.
    limits, stiffness, used, prices
        An entry for each DC's capacity, and a last one for the number of changes.
    additive_step
        The scale of the price differences between DCs, which is about a slow seller's saving.
    change_costs
        The real cost of adding a placement of each SKU, on top of the shadow price of a change.
    """

    sizes: Array
    required: Array
    allowed: Array
    current: Array
    limits: Array
    stiffness: Array
    additive_step: float
    used: Array
    prices: Array
    change_costs: Array


@inner
def _approximate_exp(pressure: float) -> float:
    """(1 + x / 4)⁴, mirrored for x < 0. Unlike exp, it gives the same bits on every processor."""
    factor = 1 + abs(pressure) / 4
    factor *= factor
    return factor * factor if pressure > 0 else 1 / (factor * factor)


@inlined
def _update_prices(relaxation: Relaxation, prices_now: Array) -> None:
    """Fill `prices_now` with the shadow prices at the present use of each limit."""
    limits, stiffness = relaxation.limits, relaxation.stiffness
    used, prices = relaxation.used, relaxation.prices
    dc_count = len(limits) - 1
    # Weighting by price keeps a DC with spare room from pulling the common level down.
    mean_pressure, total = 0.0, 0.0
    for dc in range(dc_count):
        weight = prices[dc] + 1e-6 * relaxation.additive_step
        mean_pressure += weight * stiffness[dc] * (used[dc] - limits[dc])
        total += weight
    mean_pressure /= total
    for dc in range(dc_count):
        pressure = stiffness[dc] * (used[dc] - limits[dc])
        shift = relaxation.additive_step * (pressure - mean_pressure)
        prices_now[dc] = max(prices[dc] * _approximate_exp(mean_pressure) + shift, 0)
    prices_now[-1] = prices[-1] * _approximate_exp(stiffness[-1] * (used[-1] - limits[-1]))


@compiled
def move_skus(
    relaxation: Relaxation, marginal_costs: MarginalCosts, masks: Array, skus: Array
) -> None:
    """Let each of these SKUs make its best add, drop or swap of a DC, until none lowers its cost.

    It updates `masks`, and the relaxation's `used` and `prices`, in place.
    """
    sizes, used, dc_count = relaxation.sizes, relaxation.used, len(relaxation.limits) - 1
    prices_now, charges = np.empty(dc_count + 1), np.empty(dc_count)
    savings, overlap = np.empty(dc_count), np.empty((dc_count, dc_count))
    size = most_penalties(marginal_costs)
    sets, amounts = np.empty(size, np.int32), np.empty(size)
    _update_prices(relaxation, prices_now)
    for sku in skus:
        count = gather_penalties(marginal_costs, sku, sets, amounts)
        mask, current = np.int64(masks[sku]), relaxation.current[sku]
        addable, droppable = relaxation.allowed[sku], ~relaxation.required[sku]
        for dc in range(dc_count):
            change = (prices_now[-1] + relaxation.change_costs[sku]) * (~current >> dc & 1)
            charges[dc] = prices_now[dc] * sizes[sku] + change
        for _ in range(2 * dc_count):
            marginal_savings(sets, amounts, count, mask, savings, overlap)
            flip, best = 0, 1e-12
            for dc in range(dc_count):
                net = savings[dc] - charges[dc]
                if (addable & ~mask) >> dc & 1 and net > best:
                    flip, best = 1 << dc, net
                if (droppable & mask) >> dc & 1:
                    if mask != 1 << dc and -net > best:
                        flip, best = 1 << dc, -net
                    for other in range(dc_count):
                        gain = savings[other] + overlap[dc, other] - charges[other] - net
                        if (addable & ~mask) >> other & 1 and gain > best:
                            flip, best = 1 << dc | 1 << other, gain
            if flip == 0:
                break
            mask ^= flip
        if mask != masks[sku]:
            for dc in range(dc_count):
                step = (mask >> dc & 1) - (masks[sku] >> dc & 1)
                used[dc] += step * sizes[sku]
                used[-1] += step * (~current >> dc & 1)
            masks[sku] = mask
            _update_prices(relaxation, prices_now)
    # The next round starts halfway between the old and the new prices, which damps oscillation.
    for limit in range(dc_count + 1):
        price = relaxation.prices[limit]
        relaxation.prices[limit] = (
            price + min(prices_now[limit], MOST_PRICE_GROWTH * price + relaxation.additive_step)
        ) / 2
