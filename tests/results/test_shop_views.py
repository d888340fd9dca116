"""Tables, proofs and Ω, for runs that have machines, dates or a gap."""

import json

import numpy as np
import pytest

import omegaplan
import results
from omegaplan import UsageError
from tests.results.shop import RUNS, SETUPS
from tests.support.in_process import invoke

pytestmark = pytest.mark.usefixtures("shop")


def test_a_result_says_first_what_is_late_and_gives_machines_and_dates(shop):
    for printed in (invoke(shop, "show", RUNS["monday"]).stdout, repr(results.show(RUNS["monday"]))):
        lateness, headline, *table = printed.splitlines()
        assert lateness == "3 of 6 jobs are late: box by 12 h, pin by 4 h, nut by 3 h"
        assert headline.startswith("run 1 of batch 1, shop: total cost 111 ")
        assert headline.endswith("optimal")
        assert " ".join(table[1].split()).startswith("A 1 cap 0 2026-12-21 06:00 8 2026-12-21 14:00")


def test_history_says_optimal_or_the_gap(shop):
    _, hard, monday = invoke(shop, "history", "--batch", 1).stdout.splitlines()
    assert ("gap at most" in hard, "optimal" in monday) == (True, True)
    shown = json.loads(invoke(shop, "show", RUNS["hard"], "--json").stdout)
    assert 0 < shown["gap"] == pytest.approx(1 - shown["lower_bound"] / shown["total_cost"])
    assert shown["optimal"] is False


def test_a_job_is_followed_across_machines_and_dates(shop):
    records = results.job_history("box", name="shop")
    assert [(one.machine, one.completion_at, one.tardiness) for one in records] == [
        ("B", "2026-12-22T09:00:00+01:00", 0),
        ("A", "2026-12-24T10:00:00+01:00", 12),
    ]
    assert "2026-12-24 10:00" in invoke(shop, "history", "--job", "box", "--name", "shop").stdout


def test_a_true_gap_passes_verification(shop):
    done = invoke(shop, "verify", RUNS["hard"])
    assert done.exit_code == 0
    assert "is feasible, gap at most" in done.stdout
    assert "confirmed:     the lower bound of" in done.stdout


def test_a_run_without_omega_says_why(tmp_path):
    with pytest.raises(UsageError, match="run 2 has no Ω: under total_tardiness"):
        results.omega(RUNS["hard"])
    with pytest.raises(UsageError, match="run 1 has no Ω: on several machines"):
        results.plot(tmp_path / "omega.png", "omega", RUNS["monday"])


def test_one_machine_with_a_speed_and_setups_has_an_omega():
    np.testing.assert_array_equal(results.omega("setups", slice(1, 3)), omegaplan.omega_matrix(SETUPS)[1:])
