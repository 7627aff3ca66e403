"""Cohorts and virtual trials: tamossa against copies that were compiled by hand.

Usage: benches/peers/run
"""

import json
import subprocess
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np

import docetaxel
import protocol

ROOT = Path(__file__).resolve().parents[2]
DOSE = 75
STRESSED = 100_000
# A search with `safety` is held against the time that the peer takes for so many patients.
AS_MANY_AS_SAFETY = 60_000
# Of the comparisons that take seconds. That of the protocols takes a minute, and is made once.
REPEATS = 3


def tamossa(*arguments: str) -> bytes:
    return subprocess.run([ROOT / "target/release/tamossa", *arguments], capture_output=True, check=True).stdout


def numba_cohort(size: int) -> None:
    doses = np.full((size, docetaxel.CYCLES), float(DOSE))
    docetaxel.simulate(doses, docetaxel.drawn(size, np.random.default_rng(1)))


def seconds(task: Callable[[], object]) -> float:
    time.sleep(0.3)  # Lets the last task's threads stop spinning.
    start = time.perf_counter()
    task()
    return time.perf_counter() - start


def compare(title: str, peer: Callable[[], object], ours: Callable[[], object], repeats: int) -> None:
    """In turns, so that a slow spell of the machine falls on both alike."""
    of_peer, of_ours = np.median([[seconds(peer), seconds(ours)] for _ in range(repeats)], axis=0)
    print(f"{title:52}{of_peer:7.2f}{of_ours:9.2f}{of_peer / of_ours:8.2f}x")


def check_agreement() -> None:
    """Both must be simulating the same trial. This also lets Numba compile."""
    choices = {"start": 100, "low": 0.75, "high": 2.25, "change": 30}
    settings = [f"--set={name}={value}" for name, value in choices.items()]
    ours = json.loads(tamossa("trial", "docetaxel-rules", "--json", *settings))["outcome"]["objectives"]
    theirs = protocol.Protocols(20_000, 1).outcomes(np.array([list(choices.values())]))[0]
    np.testing.assert_allclose([ours["response"], ours["grade_4"]], theirs, rtol=0.05)


def main(folder: Path) -> None:
    schedule, safe = folder / "schedule.csv", folder / "safe.toml"
    rows = [f"{21 * cycle},docetaxel,{DOSE}" for cycle in range(docetaxel.CYCLES)]
    schedule.write_text("\n".join(["day,drug,amount", *rows]))
    safe.write_text((ROOT / "configs/docetaxel.toml").read_text() + "\n[cohort]\nsafety = 0.9\n")
    numba_cohort(2)
    check_agreement()
    print(f"\n{'seconds':52}   peer  tamossa    speed")
    compare(
        f"stress, {STRESSED:,} patients",
        lambda: numba_cohort(STRESSED),
        lambda: tamossa("stress", str(schedule), "--scenario=docetaxel", f"--size={STRESSED}"),
        REPEATS,
    )
    compare(
        f"a front with safety = 0.9, against {AS_MANY_AS_SAFETY:,} patients",
        lambda: numba_cohort(AS_MANY_AS_SAFETY),
        lambda: tamossa("run", str(safe)),
        REPEATS,
    )
    compare("docetaxel-rules", lambda: protocol.search(1), lambda: tamossa("run", "docetaxel-rules"), 1)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
