from omegaplan.solver import solve_all
from storage.leases import claim_chunk, hand_back, load_claimed, renew_lease
from storage.outcomes import Solved, finish_chunk
from storage.recovery import MOST_ATTEMPTS, blame_chunk
from tests.support.samples import small


def claim(site, token, chunk=1):
    return claim_chunk(site.store, chunk, token, "worker", 1, lease=60)


def finish(site, held):
    instances = load_claimed(site.store, held)
    solutions = solve_all(list(instances.values()))
    solved = [Solved(*run, *solution) for run, solution in zip(instances.items(), solutions, strict=True)]
    return finish_chunk(site.store, held, "worker", solved, {})


def test_a_chunk_has_one_holder_and_a_repeated_claim_costs_no_attempt(site):
    site.submit(small(3))
    assert claim(site, "first") == claim(site, "first")
    assert claim(site, "second") is None
    assert site.sql("SELECT token, attempts FROM chunks") == [("first", 1)]


def test_only_the_current_token_can_renew_or_finish_and_only_once(site):
    instances = small(3)
    site.submit(instances)
    late = claim(site, "late")
    assert blame_chunk(site.store, 1, "late", "").action == "queued again"
    current = claim(site, "current")
    assert not renew_lease(site.store, late, 60)
    assert [finish(site, held) for held in (late, current, current)] == [False, True, False]
    site.assert_one_right_outcome_each(1, instances)


def test_a_lease_that_has_not_run_out_is_left_alone(site):
    site.submit(small(3))
    claim(site, "token")
    assert blame_chunk(site.store, 1, "token", "", if_run_out=True).action == "left alone"


def test_attempts_are_bounded_but_handing_back_spends_none(site):
    site.submit(small(1))
    for _ in range(2 * MOST_ATTEMPTS):
        assert hand_back(site.store, claim(site, "polite"))
    verdicts = [
        blame_chunk(site.store, 1, claim(site, "doomed").token, "why").action for _ in range(MOST_ATTEMPTS)
    ]
    assert verdicts == ["queued again"] * (MOST_ATTEMPTS - 1) + ["failed"]
    assert site.sql("SELECT status, error FROM runs") == [("failed", "why")]
