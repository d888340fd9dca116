import numpy as np
import pytest

import omegaplan
import results
from tests.results.archive import RUNS
from tests.support.backends import on_sqlite
from tests.support.samples import small


@pytest.mark.usefixtures("_configured")
@pytest.mark.parametrize("run", [RUNS["assignment"], RUNS["windows"], RUNS["wide"], 7])
def test_omega_comes_back_without_loss_whether_stored_or_rebuilt(run):
    omega = omegaplan.omega_matrix(results.instance(run))
    np.testing.assert_array_equal(results.omega(run), omega)
    np.testing.assert_array_equal(results.omega(run, slice(1, 500), slice(2, 3)), omega[1:500, 2:3])


@pytest.mark.usefixtures("_configured")
@pytest.mark.parametrize("run", [RUNS["sort"], 8])
def test_the_factors_of_a_sorted_run_give_its_omega(run):
    np.testing.assert_allclose(results.omega(run), omegaplan.omega_matrix(results.instance(run)), rtol=1e-13)


def test_omega_is_stored_in_row_blocks_or_as_factors_or_not_at_all(archive):
    stored = archive.sql("SELECT run_id, count(*), sum(length(cells)) FROM omega_blocks GROUP BY run_id")
    assert {(RUNS["wide"], 2, 8 * 600**2), (RUNS["sort"], 1, 8 * 2 * 8)} <= set(stored)
    assert RUNS["tuesday"] not in [run for run, *_ in stored]


@on_sqlite
def test_above_2000_jobs_omega_is_stored_only_if_asked(site):
    jobs = [{"base_time": 1, "learning_index": -0.1 - at / 1e4} for at in range(2_001)]
    site.worker()
    for policy in ("auto", "always"):
        site.wait(site.submit({"jobs": jobs, "objective": "makespan", "truncation": 0.7}, omega=policy))
    assert site.sql("SELECT run_id, sum(length(cells)) FROM omega_blocks GROUP BY run_id") == [
        (2, 8 * 2_001**2)
    ]
    np.testing.assert_array_equal(*(results.omega(run, database=site.database) for run in (1, 2)))


@on_sqlite
def test_verify_fails_a_result_that_was_tampered_with(site):
    site.worker()
    site.wait(site.submit(small(3)))
    site.sql("UPDATE runs SET total_cost = total_cost * 0.999 WHERE id = 2")
    swapped = "replace(replace(replace(jobs, 'J1', '*'), 'J2', 'J1'), '*', 'J2')"
    site.sql(f"UPDATE schedule_blocks SET jobs = {swapped} WHERE run_id = 3")
    assert "1 is optimal" in site.run("verify", 1).stdout
    assert "total_cost is" in site.run("verify", 2, status=1).stdout
    assert not site.json("verify", 3, status=1)[0]["optimal"]
