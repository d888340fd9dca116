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


@pytest.mark.parametrize(
    ("grid", "message"),
    [
        ({"experience": range(10**6), "setup_rate": range(10**6)}, "over the limit of 10,000"),
        ({"truncaton": [1]}, "did you mean truncation"),
        ({"truncation": [0.5, 2]}, "above 1"),
        ({"truncation": []}, "empty"),
    ],
)
def test_a_bad_grid_is_refused_before_it_is_built(site, grid, message):
    with pytest.raises(UsageError, match=message):
        producer.sweep(small(1), grid, **site.urls)
