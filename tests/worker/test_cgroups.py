import os

import pytest

from worker import cgroups
from worker.cores import cores_available
from worker.memory import memory_available

# A service under a slice that holds the limits, and a container that sees its group as the top.
LAYOUTS = {
    "version 2": {
        "proc/self/cgroup": "0::/shop.slice/worker.service\n",
        "sys/fs/cgroup/shop.slice/worker.service/memory.max": "max\n",
        "sys/fs/cgroup/shop.slice/worker.service/cpu.max": "max 100000\n",
        "sys/fs/cgroup/shop.slice/memory.max": "9000\n",
        "sys/fs/cgroup/shop.slice/memory.current": "7000\n",
        "sys/fs/cgroup/shop.slice/memory.stat": "anon 6500\nactive_file 200\ninactive_file 300\n",
        "sys/fs/cgroup/shop.slice/cpu.max": "250000 100000\n",
    },
    "version 1": {
        "proc/self/cgroup": "4:memory:/docker/abc\n1:cpu,cpuacct:/docker/abc\n0::/\n",
        "sys/fs/cgroup/memory/memory.limit_in_bytes": "9000\n",
        "sys/fs/cgroup/memory/memory.usage_in_bytes": "7000\n",
        "sys/fs/cgroup/memory/memory.stat": "inactive_file 1\ntotal_inactive_file 500\n",
        "sys/fs/cgroup/cpu/docker/cpu.cfs_quota_us": "-1\n",
        "sys/fs/cgroup/cpu/docker/cpu.cfs_period_us": "100000\n",
        "sys/fs/cgroup/cpu/cpu.cfs_quota_us": "250000\n",
        "sys/fs/cgroup/cpu/cpu.cfs_period_us": "100000\n",
    },
}


@pytest.fixture(autouse=True)
def _machine(tmp_path, monkeypatch):
    monkeypatch.setattr(cgroups, "ROOT", tmp_path)
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(64), raising=False)


@pytest.mark.parametrize("layout", LAYOUTS)
def test_limits_above_the_process_count_and_so_does_what_its_siblings_use(tmp_path, layout):
    for name, text in LAYOUTS[layout].items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    assert (memory_available(None), cores_available()) == (2500, 3)


def test_without_groups_the_machine_is_the_limit():
    assert memory_available(None) > 1 << 20
    assert cores_available() == 64
