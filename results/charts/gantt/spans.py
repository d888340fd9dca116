"""What each machine does when: idle, setup, idle until a release, and processing."""

import numpy as np

from omegaplan import Instance, Schedule
from omegaplan.arrays import Floats, Indices
from omegaplan.model.shop import Shop


class Spans:
    """Arrays are in running order. `free` is when a job's machine became free for it."""

    def __init__(self, instance: Instance, schedule: Schedule) -> None:
        self.schedule = schedule
        self.start, self.completion = schedule.column("start"), schedule.column("completion")
        has_dates = "tardiness" in schedule.fields
        self.is_late = schedule.column("tardiness") > 0 if has_dates else np.zeros(len(schedule), bool)
        shop = Shop(instance)
        names = schedule.texts.get("machine")
        self.machine: Indices = (
            np.array([shop.machine_place[str(name)] for name in names])
            if names
            else np.zeros(len(schedule), np.intp)
        )
        self.free: Floats = np.empty(len(schedule))
        for machine in np.unique(self.machine).tolist():
            jobs = np.flatnonzero(self.machine == machine)
            self.free[jobs] = np.append(shop.machine_free[machine], self.completion[jobs[:-1]])
        self.ready: Floats = self.free + schedule.column("setup")
        has_own_setups = bool(shop.setup_time.any() or instance.settings.setup_rate)
        kinds = ["changeover"] * shop.has_changeovers + ["setup"] * has_own_setups
        self.setup_name = " and ".join(kinds) or "setup"
