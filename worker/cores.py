"""How many processes can solve at once."""

import math
import os

from worker.cgroups import core_quotas


def cores_available() -> int:
    """The cores that this process may run on, or its quota of them, rounded up."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return min([cores, *map(math.ceil, core_quotas())])
