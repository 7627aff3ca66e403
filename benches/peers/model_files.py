"""Models from files: tamossa against a copy compiled by hand, against libroadrunner, and against its own kernel.

Usage: benches/peers/run [SEEDS]
"""

import json
import os
import subprocess
import sys
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import antimony
import numpy as np
import pygmo
import roadrunner

import docetaxel
from model import Array

ROOT = Path(__file__).resolve().parents[2]
POPULATION = 152
EVALUATIONS = 100 * POPULATION
# libroadrunner is timed on so many regimens, and its time is scaled to all evaluations.
SAMPLE = 100
# A proven point counts as found if a point of the front is within this share of it.
NEAR = 1e-3
# The doses of the regimens that were found, if they are of docetaxel, and the seconds that it took.
Result = tuple[Array | None, float]

ANTIMONY = f"""
conc := central / {docetaxel.VOLUME}
cleared := {docetaxel.CLEARANCE} * conc
central' = inflow - cleared - 2.35 * central + 1.74 * shallow + 0.0787 * deep
shallow' = 1.07 * central - 1.74 * shallow
deep' = 1.28 * central - 0.0787 * deep
marrow' = ktr * marrow * ((1 - {docetaxel.SLOPE} * conc) * (anc0 / blood)^{docetaxel.FEEDBACK} - 1)
transit1' = ktr * (marrow - transit1)
transit2' = ktr * (transit1 - transit2)
transit3' = ktr * (transit2 - transit3)
blood' = ktr * (transit3 - blood)
effect' = cleared - {docetaxel.K_EFFECT} / 168 * effect
kill := {docetaxel.KILL * docetaxel.K_EFFECT} * effect * exp(-{docetaxel.RESISTANCE} * time / 168)
size' = ({docetaxel.GROWTH} - kill) / 168 * size
ktr = {docetaxel.KTR}; anc0 = {docetaxel.ANC0}; size = {docetaxel.SIZE0}
inflow = 0; central = 0; shallow = 0; deep = 0; effect = 0
marrow = anc0; transit1 = anc0; transit2 = anc0; transit3 = anc0; blood = anc0
"""


def doses_of(levels: Array) -> Array:
    """Level 0 is a skip, and levels 1 to 7 are 40 to 100 mg/m2."""
    return np.where(levels > 0, 30 + 10 * levels, 0.0)


class Dosing:
    """A broken limit is a penalty, since pygmo's NSGA-II takes no constraints."""

    def batch_fitness(self, levels: Array) -> Array:
        found = docetaxel.simulate(doses_of(levels.reshape(-1, docetaxel.CYCLES)))
        penalty = np.where(found.feasible, 0.0, 1e3)
        return np.ravel(np.c_[found.tumor_size, found.neutropenia] + penalty[:, None])

    fitness = batch_fitness

    def get_bounds(self) -> tuple[list[int], list[int]]:
        return [0] * docetaxel.CYCLES, [7] * docetaxel.CYCLES

    def get_nobj(self) -> int:
        return 2

    def get_nix(self) -> int:
        return docetaxel.CYCLES


def pygmo_nsga2(seed: int) -> Result:
    start = time.perf_counter()
    batch = pygmo.bfe(pygmo.member_bfe())
    algorithm = pygmo.nsga2(gen=99, m=1 / docetaxel.CYCLES, seed=seed)
    algorithm.set_bfe(batch)
    population = pygmo.population(Dosing(), POPULATION, b=batch, seed=seed)
    found = pygmo.algorithm(algorithm).evolve(population)
    seconds = time.perf_counter() - start
    return doses_of(found.get_x()), seconds


def libroadrunner(runner: roadrunner.RoadRunner, seed: int) -> Result:
    """The simulations alone, with no search and no measures, as if all cores shared them evenly."""
    regimens = doses_of(np.random.default_rng(seed).integers(0, 8, (SAMPLE, docetaxel.CYCLES)).astype(float))
    start = time.perf_counter()
    for doses in regimens:
        runner.reset()
        for cycle, dose in enumerate(doses):
            begin = cycle * docetaxel.CYCLE_HOURS
            runner["inflow"] = dose * docetaxel.BSA
            runner.simulate(begin, begin + 1, 2)
            runner["inflow"] = 0
            runner.simulate(begin + 1, begin + docetaxel.CYCLE_HOURS, 64)
    return None, (time.perf_counter() - start) * EVALUATIONS / SAMPLE / (os.cpu_count() or 1)


def tamossa(scenario: str, flags: list[str], seed: int) -> Result:
    """Timed as a whole process: reading and compiling the model, the search, and its JSON."""
    command = [str(ROOT / "target/release/tamossa"), "run", scenario, "--json", "--seed", str(seed), *flags]
    start = time.perf_counter()
    output = subprocess.run(command, capture_output=True, check=True).stdout
    seconds = time.perf_counter() - start
    if scenario != "docetaxel":
        return None, seconds
    front = json.loads(output)["front"]
    amounts = np.zeros((len(front), docetaxel.CYCLES))
    for row, regimen in enumerate(front):
        for dose in regimen["doses"]:
            amounts[row, dose["day"] // 21] = dose["amount"]
    return amounts, seconds


def share_found(regimens: Array) -> float:
    """The share of the proven front that the regimens reach, with both sides simulated alike."""
    points = json.loads((ROOT / "tests/data/models/docetaxel-front.json").read_text())
    proven = docetaxel.simulate(np.array([point["amounts"] for point in points]))
    found = docetaxel.simulate(regimens)
    as_small = found.tumor_size[:, None] <= (1 + NEAR) * proven.tumor_size
    as_mild = found.neutropenia[:, None] <= (1 + NEAR) * proven.neutropenia
    return float(np.mean(np.any(as_small & as_mild & (found.feasible[:, None] > 0), axis=0)))


def compare(title: str, solvers: dict[str, Callable[[int], Result]], seeds: int) -> None:
    """Speed is against the first solver."""
    times: dict[str, list[float]] = {name: [] for name in solvers}
    shares: dict[str, list[float]] = {name: [] for name in solvers}
    # Seed by seed, so that a slow spell of the machine falls on all alike.
    for seed in range(1, seeds + 1):
        for name, solve in solvers.items():
            time.sleep(0.3)  # Lets the last solver's threads stop spinning.
            regimens, seconds = solve(seed)
            times[name].append(seconds)
            if regimens is not None:
                shares[name].append(share_found(regimens))
    base = np.median(next(iter(times.values())))
    print(f"\n{title:34}seconds   speed   proven front found")
    for name in solvers:
        median = np.median(times[name])
        found = f"{np.median(shares[name]):.0%} ({min(shares[name]):.0%})" if shares[name] else ""
        print(f"{name:34}{median:7.3f} {base / median:6.2f}x   {found}")


def main(seeds: int) -> None:
    pygmo_nsga2(0)  # Lets Numba compile.
    antimony.loadAntimonyString(ANTIMONY)
    runner = roadrunner.RoadRunner(antimony.getSBMLString(antimony.getMainModuleName()))
    runner.timeCourseSelections = ["blood", "size"]
    budget = ["--evaluations", str(EVALUATIONS)]
    on_docetaxel: dict[str, Callable[[int], Result]] = {
        "pygmo NSGA-II, compiled by hand": pygmo_nsga2,
        "libroadrunner, simulating only": partial(libroadrunner, runner),
        "tamossa --no-refine": partial(tamossa, "docetaxel", [*budget, "--no-refine"]),
        "tamossa": partial(tamossa, "docetaxel", budget),
    }
    compare("docetaxel", on_docetaxel, seeds)
    for title, flags in [("the paper's model, --no-refine", ["--no-refine"]), ("the paper's model", [])]:
        kernel_and_file: dict[str, Callable[[int], Result]] = {
            "default, on the tuned kernel": partial(tamossa, "default", flags),
            "huo, from a file": partial(tamossa, "huo", flags),
        }
        compare(title, kernel_and_file, seeds)


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 10)
