"""How much liking one product says about liking another.

The method is EASE (Steck, WWW 2019) with the penalty that stands for dropout (Steck, NeurIPS 2020): each product is
regressed on all the others. With X the shoppers' liking and G = XᵀWX, where W lessens the say of heavy buyers,

    P = (G + diag(RIDGE + DROPOUT · diag G))⁻¹        B[i, j] = −P[i, j] / P[j, j],  B[j, j] = 0

The inverse is dense, so it covers the most bought products only. A pair with a rarer product gets the first-order
term of the same formula, G[i, j] over product i's diagonal, and each product keeps only its strongest such pairs.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import linalg
from scipy.sparse import csr_array, diags_array, vstack

from solvers.learning.interest import Interest

Scores = NDArray[np.float32]

RIDGE = 70.0
DROPOUT = 2.0
HEAVY_BUYER_DAMPING = 0.5
POPULARITY_DAMPING = 0.35  # for a long history; a short one is too little evidence against the popular products
HALF_DAMPED_HISTORY = 15
CORE_PRODUCTS = 4_000

_RARE_PAIRS_KEPT = 50
_RARE_PAIR_WEIGHT = 0.5  # the first-order term counts twice what overlapping products say
_CELLS_AT_ONCE = 4_000_000


@dataclass(frozen=True)
class Affinity:
    core: NDArray[np.intp]
    core_weights: Scores
    rare_weights: csr_array
    log_popularity: Scores  # against that of the typical purchase

    def scores(self, liking: csr_array) -> Scores:
        """Each of these shoppers' leaning to every product, in no particular unit."""
        scores = (liking @ self.rare_weights).toarray()
        scores[:, self.core] += liking[:, self.core] @ self.core_weights
        counts = np.diff(liking.indptr).astype(np.float32)
        scores *= np.exp(np.outer(-POPULARITY_DAMPING * counts / (counts + HALF_DAMPED_HISTORY), self.log_popularity))
        return scores


def affinity_of(interest: Interest, core_size: int = CORE_PRODUCTS) -> Affinity:
    liking, buyers = interest.liking, interest.buyers
    core = np.sort(np.argsort(-buyers, kind="stable")[:core_size])
    counts = np.maximum(np.diff(liking.indptr), 1)
    say = (counts / max(liking.nnz / max(interest.has_history.sum(), 1), 1)) ** -HEAVY_BUYER_DAMPING
    weighted = (diags_array(say.astype(np.float32)) @ liking).T.tocsr()
    diagonal = (RIDGE + (1 + DROPOUT) * weighted.multiply(liking.T).sum(axis=1)).astype(np.float32)
    log_buyers = np.log(np.maximum(buyers, 1))
    return Affinity(
        core,
        _core_weights(weighted[core], liking[:, core], diagonal[core]),
        _rare_weights(weighted, liking, diagonal, core),
        (log_buyers - log_buyers @ buyers / max(liking.nnz, 1)).astype(np.float32),
    )


def batches(rows: int, width: int) -> Iterator[slice]:
    """Runs of rows that are small enough to hold densely."""
    step = max(_CELLS_AT_ONCE // max(width, 1), 1)
    return (slice(first, min(first + step, rows)) for first in range(0, rows, step))


def _core_weights(weighted: csr_array, liking: csr_array, diagonal: Scores) -> Scores:
    size = len(diagonal)
    gram = np.empty((size, size), dtype=np.float32)
    for rows in batches(size, size):
        gram[rows] = (weighted[rows] @ liking).toarray()
    np.fill_diagonal(gram, diagonal)
    weights = _inverse(gram)
    weights /= -weights.diagonal().copy()
    np.fill_diagonal(weights, 0)
    return weights


def _inverse(positive_definite: Scores) -> Scores:
    """By Cholesky, in place: half the work of a general inverse."""
    if not positive_definite.size:
        return positive_definite
    factor = linalg.cholesky(positive_definite.T, overwrite_a=True, check_finite=False)
    upper = linalg.lapack.spotri(factor, overwrite_c=True)[0]
    for rows in batches(len(upper), len(upper)):
        upper[:, rows] += np.triu(upper[rows], rows.start + 1).T
    return upper.T


def _rare_weights(weighted: csr_array, liking: csr_array, diagonal: Scores, core: NDArray[np.intp]) -> csr_array:
    size = len(diagonal)
    if size == len(core):
        return csr_array((size, size), dtype=np.float32)
    is_rare = np.ones(size, dtype=bool)
    is_rare[core] = False
    blocks = []
    for rows in batches(size, size):
        pairs = (weighted[rows] @ liking).tocoo()
        causes = pairs.row + rows.start
        wanted = np.flatnonzero((is_rare[causes] | is_rare[pairs.col]) & (causes != pairs.col))
        wanted = wanted[np.lexsort((-pairs.data[wanted], causes[wanted]))]
        rank = np.arange(len(wanted)) - np.searchsorted(causes[wanted], causes[wanted])
        kept = wanted[rank < _RARE_PAIRS_KEPT]
        weights = _RARE_PAIR_WEIGHT * pairs.data[kept] / diagonal[causes[kept]]
        blocks.append(csr_array((weights, (pairs.row[kept], pairs.col[kept])), shape=pairs.shape))
    return vstack(blocks, format="csr")
