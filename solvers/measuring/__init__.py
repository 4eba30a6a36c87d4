"""From what shoppers saw and bought to fitted assumptions and the verdict of an experiment."""

from solvers.measuring.bands import Band, calibration
from solvers.measuring.estimates import CONFIDENCE, Estimate
from solvers.measuring.experiments import Comparison, Forecast, Spread, compare_arms, forecast, spread_of
from solvers.measuring.exposures import Utilities, purchase_chances, utilities
from solvers.measuring.fitting import Assumptions, Exposures, fit
from solvers.measuring.shuffling import Swap, intact, shuffle, shuffling_cost, unshuffled

__all__ = [
    "CONFIDENCE", "Assumptions", "Band", "Comparison", "Estimate", "Exposures", "Forecast", "Spread", "Swap",
    "Utilities", "calibration", "compare_arms", "fit", "forecast", "intact", "purchase_chances", "shuffle",
    "shuffling_cost", "spread_of", "unshuffled", "utilities",
]  # fmt: skip
