"""The limits that a container or a service manager sets, on this process's group or any above it."""

from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

ROOT = Path("/")
# For version 2 and version 1: the limit, the use, and what the names of the statistics start with.
_MEMORY_FILES = (
    ("memory.max", "memory.current", ""),
    ("memory.limit_in_bytes", "memory.usage_in_bytes", "total_"),
)


def memory_left() -> Iterator[int]:
    """Bytes under each limit, after what all its processes use. Cached files give way, so they are free."""
    for folder in _groups("memory"):
        for limit, use, prefix in _MEMORY_FILES:
            with suppress(OSError, ValueError):  # no such version, or "max"
                left = int((folder / limit).read_text()) - int((folder / use).read_text())
                yield left + _cached(folder, prefix)


def core_quotas() -> Iterator[float]:
    for folder in _groups("cpu"):
        for files in (["cpu.max"], ["cpu.cfs_quota_us", "cpu.cfs_period_us"]):
            with suppress(OSError, ValueError):
                quota, period = (int(word) for file in files for word in (folder / file).read_text().split())
                if quota > 0:
                    yield quota / period


def _cached(folder: Path, prefix: str) -> int:
    try:
        statistics = dict(line.split() for line in (folder / "memory.stat").read_text().splitlines())
    except OSError:
        return 0
    return sum(int(statistics.get(prefix + name, 0)) for name in ("active_file", "inactive_file"))


def _groups(controller: str) -> Iterator[Path]:
    """In a container, the group's own path may be missing, and its limits stand at the top."""
    try:
        memberships = (ROOT / "proc/self/cgroup").read_text().splitlines()
    except OSError:
        return
    for _, controllers, path in (line.split(":", 2) for line in memberships):
        if not controllers or controller in controllers.split(","):
            mount, group = ROOT / "sys/fs/cgroup" / (controllers and controller), Path(path.lstrip("/"))
            yield from (mount / folder for folder in (group, *group.parents))
