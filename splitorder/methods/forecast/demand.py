"""Scenarios of later orders: past orders serve as templates, and rare SKUs get stand-ins."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import sparse

from splitorder._support.compiled import compiled, inlined
from splitorder.model import Array
from splitorder.scoring import Baskets

FEWEST_POOL_LINES = 30
POOL_STRIDE = 7
BLOCK = 1024


class Demand(NamedTuple):
    """Templates (`starts`, `skus`, `zones`), and for each SKU how its lines are redrawn.

    A line keeps its SKU with chance `keep`. Otherwise it draws from the stretch of `stand_ins`
    that belongs to its `pool`. A SKU is expected in `lines` lines, and a share `trust` of those
    are expected to look like its own past lines, the rest like its pool's. `line_weights` counts
    the template lines behind each SKU and then each pool.
    """

    starts: Array
    skus: Array
    zones: Array
    keep: Array
    line_pools: Array
    pool: Array
    pool_starts: Array
    stand_ins: Array
    lines: Array
    trust: Array
    line_weights: Array


def fit_demand(
    templates: sparse.csr_array, zones: Array, rates: Array, group: Array, shrinkage: float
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
    pool_lines = np.bincount(pool, count * (1 - keep))
    return Demand(
        starts=templates.indptr,
        skus=templates.indices,
        zones=zones,
        keep=keep.astype(np.float32)[templates.indices],
        line_pools=pool.astype(np.int32)[templates.indices],
        pool=np.where(orphan, len(slots), pool),
        pool_starts=np.concatenate([[0], np.cumsum(slots)]),
        stand_ins=stand_ins,
        lines=lines,
        trust=trust,
        line_weights=np.concatenate([count, pool_lines, [len(templates.indices[::POOL_STRIDE])]]),
    )


@inlined
def uniform(salt: int, number: int) -> float:
    """A number in [0, 1) that depends on its arguments alone (the SplitMix64 mixer)."""
    bits = (np.uint64(salt) + np.uint64(number)) * np.uint64(0x9E3779B97F4A7C15)
    bits = (bits ^ bits >> np.uint64(30)) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ bits >> np.uint64(27)) * np.uint64(0x94D049BB133111EB)
    return float(np.int64(bits >> np.uint64(11))) * 2.0**-53


def draw_scenario(demand: Demand, salt: int, labels: Array | None = None) -> Array:
    """A SKU for each line of the templates, or that SKU's entry in `labels`."""
    if labels is None:
        labels = np.arange(len(demand.pool), dtype=np.int32)
    drawn = np.empty(len(demand.skus), np.int32)
    _draw(demand, salt, np.concatenate([labels.take(demand.stand_ins), labels]), drawn)
    return drawn


def draw_baskets(demand: Demand, salts: Sequence[int]) -> Baskets:
    """A scenario for each salt, end to end."""
    starts = np.cumsum(np.append(0, np.tile(np.diff(demand.starts), len(salts))), dtype=np.int32)
    skus = np.concatenate([draw_scenario(demand, salt) for salt in salts])
    return starts, skus, np.tile(demand.zones, len(salts))


@compiled
def _draw(demand: Demand, salt: int, choices: Array, drawn: Array) -> None:
    """`choices` lists the stand-ins and then every SKU.

    The look-ups have loops of their own, so that the arithmetic between them runs on vectors.
    """
    pool_starts, first_own = demand.pool_starts, len(demand.stand_ins)
    starts, sizes = np.empty(BLOCK, np.int64), np.empty(BLOCK, np.int64)
    for low in range(0, len(drawn), BLOCK):
        block = slice(low, low + BLOCK)
        skus, keep, pools = demand.skus[block], demand.keep[block], demand.line_pools[block]
        out = drawn[block]
        for at in range(len(out)):
            starts[at] = pool_starts[np.uint32(pools[at])]
            sizes[at] = pool_starts[np.uint32(pools[at] + 1)] - starts[at]
        for at in range(len(out)):
            # One number serves twice: its first digits say whether to keep, the rest whom to pick.
            number = uniform(salt, low + at) * 65536
            stand_in = starts[at] + int((number - int(number)) * sizes[at])
            own = first_own + skus[at]
            out[at] = own if number < keep[at] * 65536 else stand_in
        for at in range(len(out)):
            out[at] = choices[np.uint32(out[at])]
