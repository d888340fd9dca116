"""The omegaplan command, with faults that the product itself has no switch for.

An instance's name chooses what its solve does. The variable KILL_AT kills a producer around its commit,
and START_METHOD chooses how the pool's processes start.
"""

import os
import signal
import time
from pathlib import Path

import billiard
import numpy as np

import worker.solving
from cli.main import main
from storage.upload import Upload

GATE = Path(os.environ["OMEGAPLAN_HOME"]).parent / "gate"
solve_all, seal = worker.solving.solve_all, Upload.seal


def die():
    os.kill(os.getpid(), signal.SIGKILL)


def faulty_solve_all(instances, *watch):
    names = {instance.name for instance in instances}
    if "kills" in names:
        die()
    if "exhausts" in names:
        np.ones(1 << 58)
    if "waits" in names:
        (GATE / str(os.getpid())).touch()
        while not GATE.with_name("opened").exists():
            time.sleep(0.01)
    return solve_all(instances, *watch)


def faulty_seal(*arguments):
    if os.environ.get("KILL_AT") == "before commit":
        die()
    batch = seal(*arguments)
    if os.environ.get("KILL_AT") == "after commit":
        die()
    return batch


worker.solving.solve_all, Upload.seal = faulty_solve_all, faulty_seal
if __name__ == "__main__":  # a spawned pool process runs this file too
    billiard.set_start_method(os.environ.get("START_METHOD", "fork"))
    main()
