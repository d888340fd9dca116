"""Runs with machines, due dates and shifts. Their ids follow from the order here."""

import producer
from tests.support.in_process import solve_queued

CALENDAR = {"timezone": "Europe/Berlin", "shifts": ["Mon-Fri 06:00-14:00"]}
SLOW = "[slow]: a/b <r>x</r> with a very long name"


def job(name, time, machine, due, **others):
    return {"id": name, "base_time": time, "machines": [machine], "due_date": due} | others


MONDAY = {
    "name": "shop",
    "machines": ["A", "B", {"name": SLOW, "speed": 0.01}],
    "start": "2026-12-21T06:00",
    "time_unit": "h",
    "calendar": CALENDAR,
    "jobs": [
        job("cap", 8, "A", "2026-12-21"),
        job("lid", 9, "A", "2026-12-23", attributes={"customer": "=Mill", "lot": 1}),
        job("box", 10, "A", "2026-12-22", setup_time=1),
        job("pin", 8, "B", 4),
        job("rod", 11, "B", 22, family="steel"),
        job("nut", 12, "B", "2026-12-24T10:00"),
    ],
}
# A shift later, with the first job of each machine done. Only lid ends when it did.
TUESDAY = MONDAY | {
    "start": "2026-12-22T06:00",
    "jobs": [
        job("lid", 9, "A", "2026-12-23", attributes={"customer": "=Mill", "lot": 2}),
        job("box", 2, "B", "2026-12-22", setup_time=1),
        job("rod", 12, "B", 14, family="brass"),
        job("nut", 12, "A", "2026-12-24T10:00:00", weight=2),
    ],
}
MINUTES = {
    "name": "minutes",
    "time_unit": "min",
    "jobs": [{"id": "A", "base_time": 600, "attributes": {"gap": "2 mm"}}, {"id": "C", "base_time": 90}],
}
SETUPS = {
    "name": "setups",
    "machines": [{"name": "lathe", "speed": 2}],
    "jobs": [{"id": "车削", "base_time": 0}, {"base_time": 4, "setup_time": 1}, {"base_time": 3}],
}
[_HARD] = producer.generate(1, 40, objective="total_tardiness", machines=3, families=4, releases=True)
HARD = _HARD | {"name": "hard", "effort": 0.01}
RUNS = {"monday": 1, "hard": 2, "tuesday": 3, "harder": 4, "minutes": 5, "setups": 6, "free": 7}


def fill(site):
    site.submit([MONDAY, HARD], tags=["before"])
    site.submit([TUESDAY, HARD | {"setup_rate": 1e-5}], tags=["after", "7"])
    site.submit([MINUTES, SETUPS])
    solve_queued(site)
    anywhere = [{"id": one["id"], "base_time": one["base_time"]} for one in MONDAY["jobs"]]
    free = {"name": "free", "machines": 2, "move_cost": 1, "jobs": anywhere}
    site.submit(free)
    solve_queued(site)
    site.submit(free, previous="free", freeze=1)
    solve_queued(site)
