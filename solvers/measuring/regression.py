"""Quasi-likelihood for P(bought) = rate(cell) · utility, where utility = base + terms · coefficients.

The rates are profiled out, so a step solves a system only as large as the coefficients are many. Errors are those of
the sandwich estimator, by group.
"""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csc_array

from solvers.measuring.estimates import Codes, degrees_of_freedom, leverage_factors
from solvers.problem import Floats

# A row counts by 1 / utility, so one purchase at a utility of 0 would outweigh all others. The floor, a share of the
# mean utility, is under that weight alone: under the utility itself it would bias the fit.
_FLOOR = 0.1
_MOST_STEPS, _REWEIGHTED_STEPS = 60, 8  # fixed weights settle even where there is little data
_LONGEST_STEP, _TOLERANCE = 0.5, 1e-6


class NoSolution(Exception):
    """The steps did not settle."""


@dataclass(frozen=True)
class Regression:
    """The error of rate s is own_errors[:, s] + coefficient_errors · slopes[s], summed over groups."""

    coefficients: Floats
    rates: Floats
    exposure: Floats  # of each cell: its purchases at a rate of 1
    coefficient_errors: Floats  # groups by coefficients: what each group adds to the error
    own_errors: csc_array  # groups by cells
    slopes: Floats  # cells by coefficients
    least_variances: Floats  # of the coefficients, if every row were independent
    freedom: float

    def errors_of_sum(self, shares: Floats) -> Floats:
        """By group, of Σ shares · rates."""
        return np.asarray(self.own_errors @ shares + self.coefficient_errors @ (shares @ self.slopes))

    def variances_of_ratios(self, cells: Codes, total: float, total_errors: Floats) -> Floats:
        """Of rate / total for these cells, with no dense array of groups by cells."""
        own, shared = self.own_errors[:, cells], np.column_stack([self.coefficient_errors, total_errors])
        loadings = np.column_stack([self.slopes[cells], -self.rates[cells] / total])
        mixed = (2 * (own.T @ shared) + loadings @ (shared.T @ shared)) * loadings
        return np.asarray((own.power(2).sum(axis=0) + mixed.sum(axis=1)) / total**2)


def regress(bought: Floats, base: Floats, terms: Floats, start: Floats, cells: Codes, groups: Codes) -> Regression:
    """`terms` is coefficients by rows."""
    coefficients, count = start, int(cells.max()) + 1
    chances = np.zeros(len(bought))
    for number in range(_MOST_STEPS):
        utility = base + coefficients @ terms
        if number < _REWEIGHTED_STEPS:
            floored = np.maximum(utility, _FLOOR * np.abs(utility).mean())
            weights = 1 / (floored * np.clip(1 - chances, 0.5, 1))
        weighted = weights * utility
        exposure = np.maximum(np.bincount(cells, weighted * utility, count), 1e-12)
        rates = np.maximum(np.bincount(cells, weighted * bought, count), 0) / exposure
        chances = rates[cells] * utility
        means = np.array([np.bincount(cells, weighted * term, count) for term in terms]).reshape(-1, count) / exposure
        centred = terms - means[:, cells] * utility
        scores = centred * weights
        try:
            inverse = np.linalg.inv((scores * rates[cells]) @ centred.T)
        except np.linalg.LinAlgError:
            raise NoSolution from None
        step = inverse @ (scores @ (bought - chances))
        if (length := np.abs(step).max(initial=0)) < _TOLERANCE and number:
            break
        coefficients = coefficients + step * _LONGEST_STEP / max(length, _LONGEST_STEP)
    else:
        raise NoSolution

    sizes = np.bincount(groups, np.maximum(chances, 1e-12)).astype(np.float64)
    residuals = (bought - chances) * leverage_factors(sizes)[groups]
    by_group = np.array([np.bincount(groups, score * residuals) for score in scores]).reshape(-1, len(sizes))
    return Regression(
        coefficients=coefficients,
        rates=rates,
        exposure=exposure,
        coefficient_errors=by_group.T @ inverse,
        own_errors=csc_array((weighted * residuals / exposure[cells], (groups, cells)), shape=(len(sizes), count)),
        slopes=-(means * rates).T,
        least_variances=np.diag(inverse),
        freedom=degrees_of_freedom(sizes),
    )
