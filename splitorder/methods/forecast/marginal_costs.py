"""Each SKU's expected marginal cost for any set of DCs, estimated from its lines' penalties.

With the other SKUs held fixed, stocking SKU s in the set of DCs M costs

    C[s](M) = lines[s] × (a × own(M) + (1 − a) × pool(M)).

`lines[s]` is its forecast number of lines. own(M) and pool(M) are the mean penalty of a line (see
`line_costs`), among its own past lines and among its pool's. The shrinkage weight a is the demand
model's `own_weight`, so a slow seller relies on its pool (compare Gupta and Kallus, 2022).
Each regime of demand has its own lines and penalties, and C is the mean over the regimes.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from splitorder._support.compiled import bit_count, compiled, inlined, inner
from splitorder.demand.scenarios import POOL_STRIDE, DemandModel, uniform
from splitorder.model import Array

# The columns of a row, and how many of them a hash look-up tries.
MOST_SETS = 64
MOST_PROBES = 8


class MarginalCosts(NamedTuple):
    """Sums of penalties, in a table for each regime.

    A table has a row for each SKU, then each pool, and a last one for all lines.

    Attributes
    ----------
    sets, amounts
        The set of DCs that each column stands for, and the total amount of its penalties.
    line_counts
        The number of lines summed in each row. Like `amounts`, it decays from round to round.
    is_indexed_by_set
        True with up to six DCs, where a set's mask is its column and `sets` is unused. With more,
        each row is a hash table.
    lines
        Each SKU's expected lines in each regime, times the chance of that regime.
    own_weight, pool
        As in the demand model. All regimes have the same.
    """

    sets: Array
    amounts: Array
    line_counts: Array
    is_indexed_by_set: bool
    lines: Array
    own_weight: Array
    pool: Array


def empty_marginal_costs(regimes: Sequence[DemandModel], dc_count: int) -> MarginalCosts:
    shape = len(regimes), len(regimes[0].line_weights), min(2**dc_count, MOST_SETS)
    return MarginalCosts(
        sets=np.zeros(shape, np.int32),
        amounts=np.zeros(shape, np.float32),
        line_counts=np.zeros(shape[:2]),
        is_indexed_by_set=2**dc_count <= MOST_SETS,
        lines=np.array([each.lines for each in regimes]) / len(regimes),
        own_weight=regimes[0].own_weight,
        pool=regimes[0].pool,
    )


def accumulate(
    marginal_costs: MarginalCosts,
    regime: int,
    demand: DemandModel,
    line_sets: Array,
    line_amounts: Array,
    salt: int,
) -> None:
    """Add each line's penalties to its SKU's row and its pool's, in this regime's table.

    In the pool's row, a line is weighted by its chance of getting a stand-in. A sample of all
    lines goes to the last row, which serves the SKUs whose pool is too small.
    """
    sets, amounts = marginal_costs.sets[regime], marginal_costs.amounts[regime]
    marginal_costs.line_counts[regime] += demand.line_weights
    if marginal_costs.is_indexed_by_set:
        _accumulate_by_index(amounts, demand, line_sets, line_amounts)
    else:
        _accumulate_by_hash(sets, amounts, demand, line_sets, line_amounts, salt)


@compiled
def _accumulate_by_index(
    amounts: Array, demand: DemandModel, line_sets: Array, line_amounts: Array
) -> None:
    skus, keep, pools, first_pool = demand.skus, demand.keep, demand.line_pools, len(demand.pool)
    for line in range(len(skus)):
        own, pool = np.uint32(skus[line]), np.uint32(first_pool + pools[line])
        for level in range(line_sets.shape[1]):
            dc_set, amount = np.uint32(line_sets[line, level]), line_amounts[line, level]
            amounts[own, dc_set] += amount
            amounts[pool, dc_set] += amount * (1 - keep[line])
    for line in range(0, len(skus), POOL_STRIDE):
        for level in range(line_sets.shape[1]):
            amounts[-1, np.uint32(line_sets[line, level])] += line_amounts[line, level]


@compiled
def _accumulate_by_hash(
    sets: Array,
    amounts: Array,
    demand: DemandModel,
    line_sets: Array,
    line_amounts: Array,
    salt: int,
) -> None:
    skus, keep, pools, first_pool = demand.skus, demand.keep, demand.line_pools, len(demand.pool)
    for line in range(len(skus)):
        own, pool = np.uint32(skus[line]), np.uint32(first_pool + pools[line])
        for level in range(line_sets.shape[1]):
            dc_set, amount = np.uint32(line_sets[line, level]), line_amounts[line, level]
            if dc_set:
                _add_to_row(sets, amounts, own, dc_set, amount, salt + line)
                _add_to_row(sets, amounts, pool, dc_set, amount * (1 - keep[line]), salt - line)
                if line % POOL_STRIDE == 0:
                    _add_to_row(
                        sets, amounts, np.uint32(len(sets) - 1), dc_set, amount, salt + 2 * line
                    )


@inner
def _add_to_row(
    sets: Array, amounts: Array, row: Any, dc_set: Any, amount: float, salt: int
) -> None:
    """Add a penalty to a row that is a hash table with linear probing."""
    column = lightest = (dc_set * 0x9E3779B1 >> 20) % MOST_SETS
    for _ in range(MOST_PROBES):
        if sets[row, column] == dc_set or sets[row, column] == 0:
            sets[row, column] = dc_set
            amounts[row, column] += amount
            return
        if abs(amounts[row, column]) < abs(amounts[row, lightest]):
            lightest = column
        column = (column + 1) % MOST_SETS
    # No column is free, so merge with the smallest penalty. The surviving set is drawn in
    # proportion to the amounts, which keeps the estimate unbiased and the row short.
    old = amounts[row, lightest]
    total = abs(old) + abs(amount)
    if uniform(salt, 0) * total < abs(amount):
        sets[row, lightest], old = dc_set, amount
    amounts[row, lightest] = total if old >= 0 else -total


@inlined
def most_penalties(marginal_costs: MarginalCosts) -> int:
    """The longest list that `gather_penalties` can make."""
    regimes, _, columns = marginal_costs.amounts.shape
    return regimes * (1 + marginal_costs.pool.shape[1]) * columns


@inlined
def gather_penalties(marginal_costs: MarginalCosts, sku: int, sets: Array, amounts: Array) -> int:
    """List the penalties that make up C[sku], from all of its rows, and return their number."""
    all_sets, all_amounts, line_counts, is_indexed_by_set, lines, own_weight, pool = marginal_costs
    folds, columns = pool.shape[1], all_amounts.shape[2]
    count = columns if is_indexed_by_set else 0
    for column in range(count):
        sets[column], amounts[column] = column, 0
    for fold in range(-1, folds):  # The SKU's own row, and then its pool's in each fold.
        row = sku if fold < 0 else len(pool) + pool[sku, fold]
        share = own_weight[sku] if fold < 0 else (1 - own_weight[sku]) / folds
        for regime in range(len(lines)):
            if share == 0 or line_counts[regime, row] == 0:
                continue
            scale = lines[regime, sku] * share / line_counts[regime, row]
            for column in range(columns):
                amount = all_amounts[regime, row, column] * scale
                if is_indexed_by_set:
                    amounts[column] += amount
                elif amount:
                    sets[count], amounts[count] = all_sets[regime, row, column], amount
                    count += 1
    return count


@inlined
def marginal_savings(
    sets: Array, amounts: Array, count: int, mask: Any, savings: Array, overlap: Array
) -> None:
    """Fill `savings` and `overlap` for a SKU with these penalties, which is now in the DCs `mask`.

    `savings[d]` is C(mask without d) − C(mask with d): the gain from adding DC d, or the loss from
    dropping it. For d in `mask`, `overlap[d, e]` is the part of that loss that DC e would recover.
    So swapping d for e gains `savings[e] + overlap[d, e] − savings[d]`.
    """
    dc_count = len(savings)
    for dc in range(dc_count):
        savings[dc] = 0
        if mask >> dc & 1:
            for other in range(dc_count):
                overlap[dc, other] = 0
    for at in range(count):
        dc_set, amount = sets[at], amounts[at]
        # A penalty that two of the DCs avoid is not affected by any single move.
        met = dc_set & mask
        if dc_set == 0 or met & (met - 1) or amount == 0:
            continue
        if met:
            only = bit_count(met - 1)
            savings[only] += amount
            for dc in range(dc_count):
                overlap[only, dc] += amount * (dc_set >> dc & 1)
        else:
            for dc in range(dc_count):
                savings[dc] += amount * (dc_set >> dc & 1)


@compiled
def savings_table(marginal_costs: MarginalCosts, masks: Array, dc_count: int) -> Array:
    """The `savings` of `marginal_savings`, with a row for each SKU and a column for each DC."""
    table, overlap = np.empty((len(masks), dc_count)), np.empty((dc_count, dc_count))
    size = most_penalties(marginal_costs)
    sets, amounts = np.empty(size, np.int32), np.empty(size)
    for sku in range(len(masks)):
        count = gather_penalties(marginal_costs, sku, sets, amounts)
        marginal_savings(sets, amounts, count, np.int64(masks[sku]), table[sku], overlap)
    return table
