"""Which SKUs sell together."""

import numpy as np
from scipy import sparse

from splitorder._support.compiled import compiled
from splitorder.model import Array

DIMENSIONS = 12
SMOOTHING_STEPS = 12
LEVELS, SWEEPS = 4, 6
MOST_LINES = 300_000


def locate(matrix: sparse.csr_array, category: Array, seed: int) -> tuple[Array, Array]:
    """Each SKU's position and cluster."""
    rng = np.random.default_rng(seed)
    return embed(matrix, category, rng), communities(matrix, category, rng)


def embed(matrix: sparse.csr_array, category: Array, rng: np.random.Generator) -> Array:
    """Give each SKU a position, such that SKUs that are ordered together lie close.

    Random positions are averaged over orders again and again (power iteration). What is left
    varies slowly along the coappearance graph: it is nearly constant within a cluster.
    """
    sizes = np.diff(matrix.indptr)
    count = np.bincount(matrix.indices, minlength=matrix.shape[1])
    weights = matrix.astype(np.float32)
    position = rng.standard_normal((matrix.shape[1], DIMENSIONS), np.float32)
    per_order = (1 / np.maximum(sizes, 1)[:, None]).astype(np.float32)
    # The added 1 keeps a few SKUs that only sell with each other from taking up a dimension.
    per_sku = (1 / (count[:, None] + 1)).astype(np.float32)
    for _ in range(SMOOTHING_STEPS):
        centres = weights @ position * per_order
        centres -= centres.mean(axis=0)
        position = weights.T @ (centres / (np.abs(centres).mean() + np.float32(1e-20))) * per_sku
    # A SKU that has sold little or never is taken to lie near its category.
    totals = np.column_stack([np.bincount(category, column * count) for column in position.T])
    return position + (totals / (np.bincount(category, count)[:, None] + 1))[category] * per_sku


def communities(matrix: sparse.csr_array, category: Array, rng: np.random.Generator) -> Array:
    """Number each SKU's cluster, by Louvain's method (Blondel and others, 2008).

    SKUs join the cluster that raises modularity most. Then whole clusters do, and so on. A SKU
    with no sampled pair joins its category's largest cluster. Failing that it stays alone: in one
    cluster, thousands of unsold SKUs would all stand in for the few lines of the others.
    """
    graph, cluster = _sampled_pairs(matrix, rng), np.arange(matrix.shape[1])
    linked = np.diff(graph.indptr) > 0
    for _ in range(LEVELS):
        count, degree = graph.shape[0], graph.sum(axis=1)
        edges = graph.indptr.astype(np.int64), graph.indices.astype(np.int64), graph.data
        joined, totals, links = np.arange(count), degree.copy(), np.zeros(count)
        _join(edges, degree, degree.sum(), rng.permutation(count), (joined, totals, links))
        joined = np.unique(joined, return_inverse=True)[1].astype(np.int32)
        pairs, cluster = graph.tocoo(), joined[cluster]
        graph = sparse.csr_array(
            (pairs.data, (joined[pairs.row], joined[pairs.col])), [joined.max() + 1] * 2
        )
    shape = category.max() + 1, cluster.max() + 1
    votes = sparse.csr_array((linked * 1.0, (category, cluster)), shape)
    joins = ~linked & (votes.sum(axis=1) > 0)[category] & category.any()
    cluster = np.where(joins, votes.argmax(axis=1)[category], cluster)
    return np.unique(cluster, return_inverse=True)[1]


def _sampled_pairs(matrix: sparse.csr_array, rng: np.random.Generator) -> sparse.csr_array:
    """Link each of the latest lines with two others of its order, so that pairs stay few."""
    matrix = matrix[np.searchsorted(matrix.indptr, matrix.nnz - MOST_LINES, "right").clip(1) - 1 :]
    sizes = np.diff(matrix.indptr)
    size, start = np.repeat(sizes, sizes), np.repeat(matrix.indptr[:-1], sizes)
    step = rng.integers(1, np.maximum(size, 2), (2, matrix.nnz))
    others = matrix.indices[start + (np.arange(matrix.nnz) - start + step) % size].ravel()
    ends = np.tile(matrix.indices, 2), others
    pairs = sparse.csr_array((np.tile(size > 1, 2) * 1.0, ends), [matrix.shape[1]] * 2)
    return pairs + pairs.T


@compiled
def _join(edges: tuple, degree: Array, whole: float, turns: Array, state: tuple) -> None:
    """`state` is each node's cluster, and each cluster's degree and links to the node at hand."""
    (starts, others, weights), (cluster, totals, links) = edges, state
    for _ in range(SWEEPS):
        for node in turns:
            for at in range(starts[node], starts[node + 1]):
                links[cluster[others[at]]] += weights[at] * (others[at] != node)
            best = cluster[node]
            totals[best] -= degree[node]
            most = links[best] - degree[node] * totals[best] / whole
            for at in range(starts[node], starts[node + 1]):
                each = cluster[others[at]]
                gain = links[each] - degree[node] * totals[each] / whole
                if gain > most:
                    best, most = each, gain
                links[each] = 0
            cluster[node] = best
            totals[best] += degree[node]
