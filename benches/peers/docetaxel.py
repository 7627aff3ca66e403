"""The docetaxel model as an expert would compile it by hand, with Numba.

The kinetics are in closed form, and the rest takes the classical Runge-Kutta method on a graded grid. The patient is
that of the built-in scenario.
"""

from typing import NamedTuple

import numba
import numpy as np

from model import Array

CYCLES = 6
CYCLE_HOURS = 504
WEEK = 168
# Hours from a dose, which is infused over the first.
GRID = np.r_[0:1:0.25, 1, 1.2, 1.5, 2, 3, 5, 8, 12, 18, 24 : CYCLE_HOURS + 1 : 8]
BSA = 1.8
CLEARANCE = BSA * (22.1 - 3.55 * 1.34 - 0.095 * 56 + 0.225 * 41)
VOLUME = 8.31
ANC0 = 5.21965
KTR = 4 / 84.1791
SLOPE = 15.5711 / 0.808
FEEDBACK = 0.144543
SIZE0 = 70.0
GROWTH = 0.00437
KILL = 0.00128
K_EFFECT = 0.1
RESISTANCE = 0.045
# The state. The marrow and the size are logarithms; three transit compartments follow the marrow.
MARROW, BLOOD, EFFECT, SIZE, STATES = 0, 4, 5, 6, 7


class Outcomes(NamedTuple):
    """Of each regimen."""

    tumor_size: Array
    neutropenia: Array
    feasible: Array


@numba.njit(fastmath=True, inline="always")
def slope(y: Array, out: Array, conc: float, t: float) -> None:
    out[MARROW] = KTR * ((1 - SLOPE * conc) * (ANC0 / y[BLOOD]) ** FEEDBACK - 1)
    out[1] = KTR * (np.exp(y[MARROW]) - y[1])
    out[2] = KTR * (y[1] - y[2])
    out[3] = KTR * (y[2] - y[3])
    out[BLOOD] = KTR * (y[3] - y[BLOOD])
    out[EFFECT] = CLEARANCE * conc - K_EFFECT / WEEK * y[EFFECT]
    out[SIZE] = (GROWTH - KILL * K_EFFECT * y[EFFECT] * np.exp(-RESISTANCE * t / WEEK)) / WEEK


@numba.njit(fastmath=True, parallel=True)
def courses(mg: Array, rates: Array, weights: Array, grid: Array) -> tuple[Array, Array]:
    """For each row of doses, the neutrophils at every point of the grid, and the final size."""
    steps = len(grid) - 1
    anc = np.empty((len(mg), CYCLES * steps + 1))
    size = np.empty(len(mg))
    half_decay = np.exp(-np.outer(np.diff(grid) / 2, rates))
    for row in numba.prange(len(mg)):
        y = np.array([np.log(ANC0), ANC0, ANC0, ANC0, ANC0, 0.0, np.log(SIZE0)])
        modes, conc, at, k = np.zeros(3), np.empty(3), np.empty(STATES), np.empty((4, STATES))
        anc[row, 0] = ANC0
        for cycle in range(CYCLES):
            for step in range(steps):
                t = CYCLE_HOURS * cycle + grid[step]
                h = grid[step + 1] - grid[step]
                flow = mg[row, cycle] if grid[step] < 1 else 0.0
                for half in range(3):
                    conc[half] = weights[0] * modes[0] + weights[1] * modes[1] + weights[2] * modes[2]
                    for j in range(3 if half < 2 else 0):
                        steady = flow / rates[j]
                        modes[j] = steady + (modes[j] - steady) * half_decay[step, j]
                slope(y, k[0], conc[0], t)
                for stage in range(1, 4):
                    dt = h if stage == 3 else h / 2
                    for i in range(STATES):
                        at[i] = y[i] + dt * k[stage - 1, i]
                    slope(at, k[stage], conc[(stage + 1) // 2], t + dt)
                for i in range(STATES):
                    y[i] += h / 6 * (k[0, i] + 2 * k[1, i] + 2 * k[2, i] + k[3, i])
                anc[row, cycle * steps + step + 1] = y[BLOOD]
        size[row] = np.exp(y[SIZE])
    return anc, size


@numba.njit
def spells_below(anc: Array, days: Array, level: float) -> tuple[Array, Array]:
    """For each row, all days below the level, and the longest spell."""
    total, longest = np.zeros(len(anc)), np.zeros(len(anc))
    for row in range(len(anc)):
        spell = 0.0
        for i in range(len(days) - 1):
            low = min(anc[row, i], anc[row, i + 1])
            high = max(anc[row, i], anc[row, i + 1])
            if low >= level:
                spell = 0.0
                continue
            part = (days[i + 1] - days[i]) * min(1.0, (level - low) / max(high - low, 1e-300))
            spell += part
            total[row] += part
            longest[row] = max(longest[row], spell)
    return total, longest


def simulate(doses: Array) -> Outcomes:
    """Rows of doses in mg/m2, one every three weeks."""
    kinetics = np.array([[-2.35 - CLEARANCE / VOLUME, 1.74, 0.0787], [1.07, -1.74, 0], [1.28, 0, -0.0787]])
    values, vectors = (part.real for part in np.linalg.eig(kinetics))
    weights = vectors[0] * np.linalg.inv(vectors)[:, 0] / VOLUME
    anc, size = courses(doses * BSA, -values, weights, GRID)

    days = np.r_[0, np.concatenate([CYCLE_HOURS * cycle + GRID[1:] for cycle in range(CYCLES)])] / 24
    before_doses = np.where(doses > 0, anc[:, : -1 : len(GRID) - 1], np.inf).min(axis=1)
    neutropenia, _ = spells_below(anc, days, 1.0)
    _, severe = spells_below(anc, days, 0.5)
    return Outcomes(size, neutropenia, (before_doses >= 1.5) & (severe <= 7))
