from datetime import timedelta

import numpy as np
import pytest

import producer
import results
from omegaplan import NotFound
from storage.pruning import prune
from tests.support.samples import fixed, small


def test_pruning_takes_only_what_is_old_finished_and_not_a_current_plan(site):
    def prune_all(**options):
        return prune(site.store, timedelta(0), **{"omega_only": False, "dry_run": False} | options).batches

    def count(table):
        return site.sql(f"SELECT count(*) FROM {table}")[0][0]

    worker, url = site.worker(), site.database
    producer.add_plan(
        "shop", site.write_settled("shop.jsonl", [fixed("shop", a=1)]), "0 2 * * *", database=url
    )
    site.wait(site.submit(small(3)))
    for _ in range(2):
        site.wait(producer.run_plan("shop", **site.urls))
    worker.terminate()
    worker.wait()
    site.submit(small(1))  # stays pending, and shares its instance with the first batch
    omega = results.omega(1, database=url)

    assert prune(site.store, timedelta(days=1), omega_only=False, dry_run=False).batches == []
    assert prune_all(dry_run=True) == [1, 2]
    assert (count("runs"), count("omega_blocks")) == (6, 5)

    assert prune_all(omega_only=True) == [1, 2, 3]
    assert (count("runs"), count("omega_blocks")) == (6, 0)
    np.testing.assert_array_equal(results.omega(1, database=url), omega)

    assert prune_all() == [1, 2]
    assert (count("runs"), count("instances"), count("schedule_blocks")) == (2, 2, 1)
    assert results.show("shop", database=url).run.batch == 3
    with site.serve() as client:
        assert "/compare?a=" not in client.get("/runs/shop").raise_for_status().text
    assert len(results.instance(6, database=url)) == 3
    with pytest.raises(NotFound):
        results.status(1, database=url)
