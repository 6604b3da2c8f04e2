"""Scenarios of later orders: past orders serve as templates, and rare SKUs get stand-ins."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from splitorder._support.compiled import compiled, inner

FEWEST_POOL_LINES = 30
POOL_STRIDE = 7


class Demand(NamedTuple):
    """Templates (`starts`, `skus`, `zones`), and for each SKU how its lines are redrawn.

    A line keeps its SKU with chance `keep`. Otherwise it draws from the stretch of `stand_ins`
    that belongs to its `pool`. A SKU is expected in `lines` lines, and a share `trust` of those
    are expected to look like its own past lines, the rest like its pool's. `line_weights` counts
    the template lines behind each SKU and then each pool.
    """

    starts: np.ndarray
    skus: np.ndarray
    zones: np.ndarray
    keep: np.ndarray
    line_pools: np.ndarray
    pool: np.ndarray
    pool_starts: np.ndarray
    stand_ins: np.ndarray
    lines: np.ndarray
    trust: np.ndarray
    line_weights: np.ndarray


def fit_demand(
    templates: sparse.csr_array,
    zones: np.ndarray,
    rates: np.ndarray,
    group: np.ndarray,
    shrinkage: float,
) -> Demand:
    """Trust a SKU's c past lines with weight c / (c + shrinkage), and its group's with the rest."""
    count = np.bincount(templates.indices, minlength=len(rates))
    lines = rates * templates.nnz
    trust = count / (count + shrinkage + 1e-9) * (1 - np.clip(shrinkage / 200, 0.001, 0.1))
    keep = np.minimum(trust, lines / np.maximum(count, 1))

    # A SKU whose group has hardly sold stands in anywhere. The last pool, of all lines, prices it.
    group_lines = np.bincount(group, count)
    orphan = group_lines[group] < min(FEWEST_POOL_LINES, group_lines.max())
    pool = np.empty(len(group), np.int64)
    pool[~orphan] = np.unique(group[~orphan], return_inverse=True)[1]
    hosts = np.repeat(pool[~orphan], count[~orphan])
    pool[orphan] = np.random.default_rng(0).choice(hosts, orphan.sum())

    # Stand-ins supply the demand that kept lines do not, laid out so that a draw is one look-up.
    unmet = lines - keep * count + 1e-9
    slots = 4 * np.bincount(pool) + 256
    by_pool = np.argsort(pool, kind="stable")
    edges = np.cumsum((unmet * (slots / np.bincount(pool, unmet))[pool])[by_pool])
    stand_ins = np.repeat(by_pool, np.diff(np.rint(edges), prepend=0).astype(np.int64))
    return Demand(
        templates.indptr,
        templates.indices,
        zones,
        keep.astype(np.float32)[templates.indices],
        pool.astype(np.int32)[templates.indices],
        np.where(orphan, len(slots), pool),
        np.concatenate([[0], np.cumsum(slots)]),
        stand_ins.astype(np.int32),
        lines,
        trust,
        np.concatenate(
            [count, np.bincount(pool, count * (1 - keep)), [len(templates.indices[::POOL_STRIDE])]]
        ),
    )


@inner
def uniform(salt: int, number: int) -> float:
    """A number in [0, 1) that depends on its arguments alone (the SplitMix64 mixer)."""
    bits = (np.uint64(salt) + np.uint64(number)) * np.uint64(0x9E3779B97F4A7C15)
    bits = (bits ^ bits >> np.uint64(30)) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ bits >> np.uint64(27)) * np.uint64(0x94D049BB133111EB)
    return float(np.int64(bits >> np.uint64(11))) * 2.0**-53


@compiled
def draw_scenario(demand: Demand, salt: int) -> np.ndarray:
    """A SKU for each line of the templates."""
    skus, keep, pools, pool_starts = demand.skus, demand.keep, demand.line_pools, demand.pool_starts
    stand_ins = demand.stand_ins
    drawn = np.empty_like(skus)
    for line in range(len(skus)):
        # One draw serves twice: its leading digits decide whether to keep, the others whom to pick.
        drawn_number, pool = uniform(salt, line) * 65536, np.uint32(pools[line])
        start, stop = pool_starts[pool], pool_starts[pool + 1]
        fraction = drawn_number - int(drawn_number)
        own, stand_in = skus[line], stand_ins[np.uint32(start + int(fraction * (stop - start)))]
        drawn[line] = own if drawn_number < keep[line] * 65536 else stand_in
    return drawn
