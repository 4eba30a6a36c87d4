"""The paper's baselines: subgroups that stay the same for the whole walk, each shown its best products."""

from solvers.baselines.plans import BASELINES, baseline, distinct_baselines

__all__ = ["BASELINES", "baseline", "distinct_baselines"]
