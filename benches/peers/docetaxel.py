"""The docetaxel model as an expert would compile it by hand, with Numba.

The kinetics are in closed form, and the rest takes the classical Runge-Kutta method on a graded grid. The covariates
are those of the built-in scenario.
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
# Those of the kinetics follow the states.
MODES = 3
# Of the etas of clearance, first count, transit time, slope, first size, growth and kill.
VARIANCES = np.array([0.103, 0.0639703, 0.0191785, 0.128412, 0.5, 1.60, 1.31])
# One patient's clearance, first count, transit rate, slope, growth and kill.
Parameters = tuple[float, float, float, float, float, float]


class Patients(NamedTuple):
    """A row for each."""

    parameters: Array
    first_size: Array
    # Of the modes of the kinetics.
    rates: Array
    weights: Array


class Outcomes(NamedTuple):
    """Of each regimen."""

    tumor_size: Array
    neutropenia: Array
    feasible: Array


def patients_of(etas: Array) -> Patients:
    typical = np.array([CLEARANCE, ANC0, 1 / KTR, SLOPE, SIZE0, GROWTH, KILL])
    clearance, anc0, transit, slope, size, growth, kill = (typical * np.exp(etas)).T
    kinetics = np.tile([[-2.35, 1.74, 0.0787], [1.07, -1.74, 0], [1.28, 0, -0.0787]], (len(etas), 1, 1))
    kinetics[:, 0, 0] -= clearance / VOLUME
    values, vectors = (part.real for part in np.linalg.eig(kinetics))
    weights = vectors[:, 0] * np.linalg.inv(vectors)[:, :, 0] / VOLUME
    return Patients(np.c_[clearance, anc0, 1 / transit, slope, growth, kill], size, -values, weights)


def drawn(size: int, random: np.random.Generator) -> Patients:
    return patients_of(random.normal(size=(size, len(VARIANCES))) * np.sqrt(VARIANCES))


TYPICAL = patients_of(np.zeros((1, len(VARIANCES))))


@numba.njit(fastmath=True, inline="always")
def slope(y: Array, out: Array, conc: float, t: float, parameters: Parameters) -> None:
    clearance, anc0, ktr, potency, growth, kill = parameters
    out[MARROW] = ktr * ((1 - potency * conc) * (anc0 / y[BLOOD]) ** FEEDBACK - 1)
    out[1] = ktr * (np.exp(y[MARROW]) - y[1])
    out[2] = ktr * (y[1] - y[2])
    out[3] = ktr * (y[2] - y[3])
    out[BLOOD] = ktr * (y[3] - y[BLOOD])
    out[EFFECT] = clearance * conc - K_EFFECT / WEEK * y[EFFECT]
    out[SIZE] = (growth - kill * K_EFFECT * y[EFFECT] * np.exp(-RESISTANCE * t / WEEK)) / WEEK


@numba.njit(fastmath=True, inline="always")
def half_decays(grid: Array, rates: Array) -> Array:
    """What is left of each mode after half of each step."""
    decays: Array = np.exp(-np.outer(np.diff(grid) / 2, rates))
    return decays


@numba.njit(fastmath=True, inline="always")
def begin(y: Array, anc0: float, size: float) -> None:
    y[:] = 0
    y[MARROW] = np.log(anc0)
    y[1 : BLOOD + 1] = anc0
    y[SIZE] = np.log(size)


@numba.njit(fastmath=True, inline="always")
def concentrations(y: Array, conc: Array, flow: float, rates: Array, weights: Array, decay: Array) -> None:
    """Moves the modes through a step, and notes the concentration at its start, middle and end."""
    for half in range(3):
        conc[half] = weights[0] * y[STATES] + weights[1] * y[STATES + 1] + weights[2] * y[STATES + 2]
        for j in range(MODES if half < 2 else 0):
            steady = flow / rates[j]
            y[STATES + j] = steady + (y[STATES + j] - steady) * decay[j]


@numba.njit(fastmath=True, inline="always")
def runge_kutta(y: Array, conc: Array, t: float, h: float, parameters: Parameters, k: Array, at: Array) -> None:
    """`k` and `at` are room for the stages."""
    slope(y, k[0], conc[0], t, parameters)
    for stage in range(1, 4):
        dt = h if stage == 3 else h / 2
        for i in range(STATES):
            at[i] = y[i] + dt * k[stage - 1, i]
        slope(at, k[stage], conc[(stage + 1) // 2], t + dt, parameters)
    for i in range(STATES):
        y[i] += h / 6 * (k[0, i] + 2 * k[1, i] + 2 * k[2, i] + k[3, i])


@numba.njit(fastmath=True, parallel=True)
def courses(mg: Array, parameters: Array, first_size: Array, rates: Array, weights: Array) -> tuple[Array, Array]:
    """For each row of doses, in one patient or one each: the neutrophils all along the grid, and the final size."""
    steps = len(GRID) - 1
    anc = np.empty((len(mg), CYCLES * steps + 1))
    size = np.empty(len(mg))
    of_first = half_decays(GRID, rates[0])
    for row in numba.prange(len(mg)):
        patient = row % len(parameters)
        q, rate, weight = parameters[patient], rates[patient], weights[patient]
        decays = of_first if patient == 0 else half_decays(GRID, rate)
        values = (q[0], q[1], q[2], q[3], q[4], q[5])
        y, conc, at, k = np.empty(STATES + MODES), np.empty(3), np.empty(STATES), np.empty((4, STATES))
        begin(y, q[1], first_size[patient])
        anc[row, 0] = y[BLOOD]
        for cycle in range(CYCLES):
            for step in range(steps):
                flow = mg[row, cycle] if GRID[step] < 1 else 0.0
                concentrations(y, conc, flow, rate, weight, decays[step])
                runge_kutta(y, conc, CYCLE_HOURS * cycle + GRID[step], GRID[step + 1] - GRID[step], values, k, at)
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


def simulate(doses: Array, patients: Patients = TYPICAL) -> Outcomes:
    """Rows of doses in mg/m2, one every three weeks."""
    anc, size = courses(doses * BSA, *patients)

    days = np.r_[0, np.concatenate([CYCLE_HOURS * cycle + GRID[1:] for cycle in range(CYCLES)])] / 24
    before_doses = np.where(doses > 0, anc[:, : -1 : len(GRID) - 1], np.inf).min(axis=1)
    neutropenia, _ = spells_below(anc, days, 1.0)
    _, severe = spells_below(anc, days, 0.5)
    return Outcomes(size, neutropenia, (before_doses >= 1.5) & (severe <= 7))
