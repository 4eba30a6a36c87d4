"""The primal-dual hybrid gradient method (PDHG; Chambolle and Pock), in single precision. No bound relies on it."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solvers.jit import kernel, simd_subroutine, subroutine
from solvers.problem import Floats

Singles = NDArray[np.float32]
Positions = NDArray[np.uint32]  # unsigned, which spares the check for a negative index

_ZERO, _ONE = np.float32(0), np.float32(1)
_FULL_ENOUGH = 0.002  # how far a block's sum may be off


class Variables(NamedTuple):
    values: Singles
    gains: Singles
    steps: Singles
    slopes: Singles  # gains, plus shares of links, less the prices of rows
    ahead: Singles  # where the values are heading: the last move, made twice


class Blocks(NamedTuple):
    """Runs of variables, from the first on. A block may fall short of its least, at a loss of −`floors` a unit."""

    starts: NDArray[np.int64]
    least: Floats
    most: Floats
    floors: Floats


class Links(NamedTuple):
    shares: Singles  # the part of the weight that goes to the first end
    first: Positions
    second: Positions
    weights: Singles
    steps: Singles


class Rows(NamedTuple):
    prices: Singles
    starts: Positions
    variables: Positions
    coefficients: Singles
    limits: Singles
    steps: Singles


class Sums(NamedTuple):
    totals: Positions
    starts: Positions
    variables: Positions


@kernel
def iterate(
    variables: Variables,
    blocks: Blocks,
    block_prices: Floats,
    links: Links,
    rows: Rows,
    sums: Sums,
    over_relaxations: Singles,
) -> None:
    """One iteration for each over-relaxation factor. A factor between 1 and 2 overshoots, which converges faster."""
    ahead, slopes = variables.ahead, variables.slopes
    for over_relaxation in over_relaxations:
        _move_variables(variables, blocks, block_prices, over_relaxation)
        _add_up(sums, ahead)
        _move_shares(links, ahead, slopes, over_relaxation)
        _move_prices(rows, ahead, slopes, over_relaxation)
        _hand_down(sums, slopes)


@simd_subroutine
def _move_variables(variables: Variables, blocks: Blocks, prices: Floats, over_relaxation: np.float32) -> None:
    values, gains, steps, slopes, ahead = variables
    for i in range(len(values)):
        ahead[i] = values[i] + steps[i] * slopes[i]
        slopes[i] = gains[i]
    for block in range(len(prices)):
        run = slice(blocks.starts[block], blocks.starts[block + 1])
        least, most, floor = blocks.least[block], blocks.most[block], blocks.floors[block]
        prices[block] = _fit(ahead[run], steps[run], prices[block], least, most, floor)
    for i in range(len(values)):
        move = min(max(ahead[i], _ZERO), _ONE) - values[i]
        ahead[i] = values[i] + move + move
        values[i] += over_relaxation * move


@simd_subroutine
def _fit(targets: Singles, steps: Singles, price: float, least: float, most: float, floor: float) -> float:
    """Lowers the targets by the price at which, clipped to 0..1, they fill their block. Newton's method finds it."""
    low, high, stride = -np.inf, np.inf, 1.0
    for _ in range(30):
        total, slope, every, single = _ZERO, _ZERO, _ZERO, np.float32(price)
        for i in range(len(targets)):
            value = targets[i] - steps[i] * single
            total += min(max(value, _ZERO), _ONE)
            slope += steps[i] if (value > _ZERO) & (value < _ONE) else _ZERO
            every += steps[i]
        over, under = total - (most if price >= 0 else least), (most if price > 0 else least) - total
        if over > _FULL_ENOUGH:
            low, miss = price, over
        elif under > _FULL_ENOUGH and price > floor:
            high, miss = price, -under
        else:
            break
        stride *= 2  # where no target is between the ends there is no slope, so feel the way in growing strides
        guess: float = price + np.float64(miss) / (
            slope if slope > 0 else (every + 1e-30) / (stride * len(targets) + 1)
        )
        guess = 0.0 if guess * price < 0 else max(guess, floor)
        price = guess if low < guess < high else (low + high) / 2
    single = np.float32(price)
    for i in range(len(targets)):
        targets[i] -= steps[i] * single
    return price


@simd_subroutine
def _move_shares(links: Links, ahead: Singles, slopes: Singles, over_relaxation: np.float32) -> None:
    """A link's weight drifts to the end that is seen less."""
    shares, first, second, weights, steps = links
    for link in range(len(shares)):
        share, lead = shares[link], ahead[first[link]] - ahead[second[link]]
        share += over_relaxation * (min(max(share - steps[link] * lead, _ZERO), weights[link]) - share)
        shares[link] = share
        slopes[first[link]] += share
        slopes[second[link]] += weights[link] - share


@subroutine
def _move_prices(rows: Rows, ahead: Singles, slopes: Singles, over_relaxation: np.float32) -> None:
    """A row's price rises while the row is over its limit."""
    prices, starts, variables, coefficients, limits, steps = rows
    for row in range(len(prices)):
        price, excess = prices[row], -limits[row]
        for entry in range(starts[row], starts[row + 1]):
            excess += coefficients[entry] * ahead[variables[entry]]
        price += over_relaxation * (max(price + steps[row] * excess, _ZERO) - price)
        prices[row] = price
        if price != 0:
            for entry in range(starts[row], starts[row + 1]):
                slopes[variables[entry]] -= coefficients[entry] * price


@subroutine
def _add_up(sums: Sums, ahead: Singles) -> None:
    for row in range(len(sums.totals)):
        total = _ZERO
        for entry in range(sums.starts[row], sums.starts[row + 1]):
            total += ahead[sums.variables[entry]]
        ahead[sums.totals[row]] = total


@subroutine
def _hand_down(sums: Sums, slopes: Singles) -> None:
    for row in range(len(sums.totals)):
        slope = slopes[sums.totals[row]]
        for entry in range(sums.starts[row], sums.starts[row + 1]):
            slopes[sums.variables[entry]] += slope
