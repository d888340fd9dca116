"""How much memory a solve may count on."""

import resource

import psutil

from worker.cgroups import memory_left


def memory_available(limit: int | None) -> int:
    """The least of what the machine has free and what the container, the process and `limit` allow."""
    used = psutil.Process().memory_info()
    bounds = [psutil.virtual_memory().available, *([limit - used.rss] if limit else [])]
    if (address_space := resource.getrlimit(resource.RLIMIT_AS)[0]) != resource.RLIM_INFINITY:
        bounds.append(address_space - used.vms)
    return max(min([*bounds, *memory_left()]), 0)
