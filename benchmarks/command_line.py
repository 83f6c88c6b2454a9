"""How long the `xarm6` command takes, from the shell's side."""

import subprocess
import tempfile
from pathlib import Path

import numpy as np

from .timing import duration, race, table


def seconds(*arguments: object, rounds: int = 5) -> float:
    def call(_: object) -> None:
        subprocess.run(["xarm6", *map(str, arguments)], check=True, capture_output=True)

    return race({"xarm6": call}, [None], rounds=rounds)["xarm6"]


def run() -> str:
    rows = [
        (f"`xarm6 {' '.join(words)}`", duration(taken) + " (missed)" * (taken > most), f"{most} s")
        for words, most in ((["--help"], 0.3), (["fk", *"000000"], 1.5))
        for taken in [seconds(*words)]
    ]
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "poses.csv")
        for count in (10_000, 100_000):
            turn = np.arange(count) / 500
            poses = [(400 + 80 * np.cos(a), 80 * np.sin(a), 200, 180, 0, 0) for a in turn]
            np.savetxt(path, poses, "%.4f", ",", header="x,y,z,roll,pitch,yaw", comments="")
            taken = seconds("ik", "--file", path, "--mm-deg", "--json", rounds=1)
            rows.append((f"`xarm6 ik --file --json`, {count:,} rows", duration(taken), "linear"))
    rows.append(("`xarm6 equations`", duration(seconds("equations", rounds=1)), "a few seconds"))
    return "## The command line\n\nWith the kernels already compiled.\n\n" + table(
        ("Command", "Time", "Target"), rows
    )
