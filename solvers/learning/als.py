"""A factor model: alternating least squares for implicit feedback (Hu, Koren and Volinsky, ICDM 2008).

Each half step takes a few conjugate gradient iterations for all rows at once (Takács, Pilászy and Tikk, RecSys 2011).
"""

import numpy as np
from scipy.sparse import csr_array

from solvers.learning.ease import Scores

_FACTORS = 32
_RIDGE = 40.0
_CONFIDENCE = 12.0  # what a liking of 1 weighs, beyond the 1 of a product that was never bought
_SWEEPS = 5
_GRADIENT_STEPS = 3
_PAIRS_AT_ONCE = 50_000
_TINY = 1e-20


def factors_of(liking: csr_array) -> tuple[Scores, Scores]:
    """A row for each shopper, and one for each product. Their dot product is the shopper's leaning."""
    of_shoppers = np.zeros((liking.shape[0], _FACTORS), dtype=np.float32)
    of_products = 0.1 * np.random.default_rng(0).standard_normal((liking.shape[1], _FACTORS), dtype=np.float32)
    by_product = liking.T.tocsr()
    for _ in range(_SWEEPS):
        _improve(of_shoppers, of_products, liking)
        _improve(of_products, of_shoppers, by_product)
    _improve(of_shoppers, of_products, liking)
    return of_shoppers, of_products


def _improve(factors: Scores, fixed: Scores, liking: csr_array) -> None:
    gram = fixed.T @ fixed + _RIDGE * np.eye(_FACTORS, dtype=np.float32)
    firsts = np.unique(np.searchsorted(liking.indptr, np.arange(0, liking.nnz, _PAIRS_AT_ONCE))).tolist()
    for rows in map(slice, firsts, [*firsts[1:], len(factors)]):
        _conjugate_gradient(factors[rows], fixed, liking[rows], gram)


def _conjugate_gradient(factors: Scores, fixed: Scores, liking: csr_array, gram: Scores) -> None:
    confidence, liked, counts = _CONFIDENCE * liking.data, fixed[liking.indices], np.diff(liking.indptr)

    def sum_of_liked(weights: Scores) -> Scores:
        return csr_array((weights, liking.indices, liking.indptr), shape=liking.shape) @ fixed

    def times_hessian(vectors: Scores) -> Scores:
        return vectors @ gram + sum_of_liked(confidence * _dots(np.repeat(vectors, counts, axis=0), liked))

    residual = direction = sum_of_liked(1 + confidence) - times_hessian(factors)
    for _ in range(_GRADIENT_STEPS):
        image, error = times_hessian(direction), _dots(residual, residual)
        step = (error / np.maximum(_dots(direction, image), _TINY))[:, None]
        factors += step * direction
        residual = residual - step * image
        direction = residual + (_dots(residual, residual) / np.maximum(error, _TINY))[:, None] * direction


def _dots(left: Scores, right: Scores) -> Scores:
    return np.einsum("ij,ij->i", left, right)
