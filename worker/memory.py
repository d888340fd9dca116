"""How much memory a solve may count on."""

import resource
from contextlib import suppress
from pathlib import Path

import psutil

_CONTAINER_LIMITS = ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes")


def memory_available(limit: int | None) -> int:
    """The least of what the machine has free and what the container, the process and `limit` allow."""
    used = psutil.Process().memory_info()
    bounds = [psutil.virtual_memory().available, *([limit - used.rss] if limit else [])]
    if (address_space := resource.getrlimit(resource.RLIMIT_AS)[0]) != resource.RLIM_INFINITY:
        bounds.append(address_space - used.vms)
    for path in _CONTAINER_LIMITS:
        with suppress(OSError, ValueError):
            bounds.append(int(Path(path).read_text()) - used.rss)
    return max(min(bounds), 0)
