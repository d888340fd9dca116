"""The runs that the tests of `results` read. Their ids follow from the order here."""

import producer
from tests.support.samples import PAPER, fixed, read_lines

HOSTILE = '<script>alert("$x$")</script>'
MONDAY = fixed("shop", lid=5, box=2, pin=1)
TUESDAY = fixed("shop", lid=1.5, box=2, cap=9) | {"setup_rate": 0.5}
WINDOWS = {
    "name": HOSTILE,
    "objective": {
        "kind": "common_due_window",
        "earliness_cost": 1,
        "tardiness_cost": 3,
        "due_date_cost": 0.2,
        "window_cost": 0.5,
    },
    "setup_rate": 0.1,
    "jobs": [
        {"id": "=1+1", "base_time": 3, "attributes": {"customer": "@SUM(A1)", "lot": 7}},
        {"id": "007", "workload": 9, "resource_cost": 1, "pinned_position": 3},
        {"id": "<b>\x1b[2J", "base_time": 4, "attributes": {"customer": "<r>x</r>"}},
    ],
}
[WIDE] = producer.generate(1, 600, seed=600)
RUNS = {"monday": 1, "assignment": 2, "sort": 3, "failed": 4, "windows": 5, "tuesday": 6, "wide": 11}


def fill(site):
    first, second = read_lines(PAPER)
    site.worker()
    site.wait(site.submit([MONDAY, first, second, fixed("broken", lid=-1), WINDOWS], tags=["monday"]))
    others = [
        first | {"truncation": 0.5},
        second | {"objective": "makespan"},
        fixed("broken", lid=1),
        fixed("new", a=1),
    ]
    site.wait(site.submit([TUESDAY, *others], tags=["tuesday"], omega="never"))
    site.wait(site.submit(WIDE))
    site.wait(producer.sweep(first, {"resource_weight": [0.5, 1, 2]}, **site.urls))
    producer.add_plan(
        "nightly", site.folder / "line.jsonl", "0 2 * * *", timezone="UTC", database=site.database
    )
    for jobs in (MONDAY, TUESDAY):
        site.write_settled("line.jsonl", [jobs | {"name": "line"}])
        site.wait(producer.run_plan("nightly", **site.urls))
