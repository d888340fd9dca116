import pytest

import omegaplan
import producer
import results
from omegaplan import UsageError
from tests.support.backends import on_sqlite
from tests.support.samples import small

pytestmark = on_sqlite


def test_a_sweep_solves_each_point_of_the_grid_as_one_batch(site):
    [instance] = small(1)
    site.worker()
    batch = producer.sweep(instance, {"resource_weight": [0.5, 1, 2], "truncation": [0.6, 0.9]}, **site.urls)
    rows = results.sweep_table(site.wait(batch), database=site.database)
    points = [
        {"resource_weight": weight, "truncation": share} for weight in (0.5, 1, 2) for share in (0.6, 0.9)
    ]
    assert [{field: row[field] for field in points[0]} for row in rows] == points
    assert [row["total_cost"] for row in rows] == [
        omegaplan.solve(instance | point).total_cost for point in points
    ]
    assert {row["instance"] for row in rows} == {instance["name"]}


def test_the_table_names_the_instance_though_its_name_and_its_point_hold_brackets(site):
    grid = {"objective": [{"kind": "positional", "weights": [1]}, "makespan"]}
    batch = producer.sweep({"name": "line [east]", "jobs": [{"base_time": 1}]}, grid, **site.urls)
    rows = results.sweep_table(batch, database=site.database)
    assert [row["instance"] for row in rows] == ["line [east]"] * 2


def test_each_swept_objective_takes_the_options_that_it_uses(site):
    job = {"workload": 4, "resource_cost": 1}
    costs = {"earliness_cost": 1, "tardiness_cost": 2, "due_date_cost": 1}
    options = producer.ReadOptions(overrides=costs | {"resource_weight": 0})
    grid = {"objective": ["makespan", "common_due_date", "common_due_window"], "resource_weight": [2]}
    producer.sweep({"name": "line", "jobs": [job, job]}, grid, options=options, **site.urls)
    runs = results.history(sort="oldest", database=site.database).runs
    assert [run.status for run in runs] == ["pending", "pending", "failed"]
    assert runs[2].error.startswith("line [objective=common_due_window, resource_weight=2], field")


@pytest.mark.parametrize(
    ("grid", "message"),
    [
        ({"truncation": 0.5}, "a list of values"),
        ({"experience": range(10**6), "setup_rate": range(10**6)}, "over the limit of 10,000"),
        ({"truncaton": [1]}, "did you mean truncation"),
        ({"truncation": [0.5, 2]}, "above 1"),
        ({"truncation": []}, "empty"),
    ],
)
def test_a_bad_grid_is_refused_before_it_is_built(site, grid, message):
    with pytest.raises(UsageError, match=message):
        producer.sweep(small(1), grid, **site.urls)


def test_an_error_names_the_point_of_the_grid(site):
    producer.sweep(small(1, shop=0), {"objective": ["makespan", "positional"]}, **site.urls)
    assert results.show(2, database=site.database).run.error.startswith("shop [objective=positional], ")
