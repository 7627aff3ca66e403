"""The trial of `docetaxel-rules` as an expert would compile it by hand, with Numba, and its search by pygmo."""

import numba
import numpy as np
import pygmo

from docetaxel import (
    BLOOD,
    BSA,
    CYCLES,
    GRID,
    MODES,
    SIZE,
    STATES,
    WEEK,
    begin,
    concentrations,
    drawn,
    half_decays,
    runge_kutta,
)
from model import Array

# Hours into a week that begins with a dose, and into any other.
DOSED = GRID[GRID <= WEEK]
QUIET = np.arange(0.0, WEEK + 1, 8)
TREATED_WEEKS, WATCHED_WEEKS = 18, 21
ERROR_OF_COUNT = 0.424093
GRADE_4 = 0.5
# Of the choices: start, low, high and change.
LEAST = np.array([40, 0, 0.5, 10])
STEP = np.array([10, 0.25, 0.25, 10])
MOST_STEPS = [6, 6, 10, 2]
PATIENTS = 1000
POPULATION, GENERATIONS = 48, 20


@numba.njit(fastmath=True)
def advance(y: Array, week: int, mg: float, patient: tuple[Array, Array, Array], decays: Array, room: Array) -> float:
    """Through one week. Returns its days of grade 4."""
    q, rates, weights = patient
    values = (q[0], q[1], q[2], q[3], q[4], q[5])
    grid = DOSED if mg > 0 else QUIET
    at, conc = room[4], room[5]
    days = 0.0
    for step in range(len(grid) - 1):
        h = grid[step + 1] - grid[step]
        before = y[BLOOD]
        concentrations(y, conc, mg if grid[step] < 1 else 0.0, rates, weights, decays[step])
        runge_kutta(y, conc, WEEK * week + grid[step], h, values, room, at)
        low, high = min(before, y[BLOOD]), max(before, y[BLOOD])
        if low < GRADE_4:
            days += h / 24 * min(1.0, (GRADE_4 - low) / max(high - low, 1e-300))
    return days


@numba.njit(fastmath=True, parallel=True)
def trial(protocols: Array, parameters: Array, rates: Array, weights: Array, errors: Array) -> Array:
    """For each row of choices: the share who respond, and the mean days of grade 4."""
    found = np.zeros((len(parameters), len(protocols), 2))
    for who in numba.prange(len(parameters)):
        patient = (parameters[who], rates[who], weights[who])
        dosed, quiet = half_decays(DOSED, rates[who]), half_decays(QUIET, rates[who])
        y, room = np.empty(STATES + MODES), np.empty((6, STATES))
        for row in range(len(protocols)):
            dose, low, high, change = protocols[row]
            begin(y, parameters[who, 1], 1.0)
            visit, cycles, week_1 = 0, 0, np.nan
            for week in range(WATCHED_WEEKS):
                if week == TREATED_WEEKS:
                    found[who, row, 0] = y[SIZE] <= np.log(0.7)
                if week == visit and week < TREATED_WEEKS and cycles < CYCLES:
                    if y[BLOOD] * errors[who, week] >= 1.5:
                        if cycles > 0 and week_1 < low:
                            dose = max(40.0, dose - change)
                        elif cycles > 0 and week_1 > high:
                            dose = min(100.0, dose + change)
                        found[who, row, 1] += advance(y, week, dose * BSA, patient, dosed, room)
                        week_1 = y[BLOOD] * errors[who, week + 1]
                        visit, cycles = week + 3, cycles + 1
                        continue
                    visit += 1
                found[who, row, 1] += advance(y, week, 0.0, patient, quiet, room)
    means: Array = found.sum(axis=0) / len(parameters)
    return means


class Protocols:
    """All meet the same patients and the same errors."""

    def __init__(self, size: int, seed: int) -> None:
        random = np.random.default_rng(seed)
        self.patients = drawn(size, random)
        self.errors = np.exp(ERROR_OF_COUNT * random.normal(size=(size, WATCHED_WEEKS + 1)))

    def outcomes(self, choices: Array) -> Array:
        parameters, _, rates, weights = self.patients
        found: Array = trial(choices, parameters, rates, weights, self.errors)
        return found

    def batch_fitness(self, steps: Array) -> Array:
        return np.ravel(self.outcomes(LEAST + STEP * steps.reshape(-1, len(STEP))) * [-1, 1])

    fitness = batch_fitness

    def get_bounds(self) -> tuple[list[int], list[int]]:
        return [0] * len(STEP), MOST_STEPS

    def get_nobj(self) -> int:
        return 2

    def get_nix(self) -> int:
        return len(STEP)


def search(seed: int) -> None:
    batch = pygmo.bfe(pygmo.member_bfe())
    algorithm = pygmo.nsga2(gen=GENERATIONS - 1, m=1 / len(STEP), seed=seed)
    algorithm.set_bfe(batch)
    pygmo.algorithm(algorithm).evolve(pygmo.population(Protocols(PATIENTS, seed), POPULATION, b=batch, seed=seed))
