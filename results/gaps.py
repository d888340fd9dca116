"""What a run's gap lets one say about its cost."""

from omegaplan.display import assurance
from storage.records import Run


def assurance_of(run: Run) -> str | None:
    """The words that stand beside the run's cost, if it has one."""
    return None if run.total_cost is None else assurance(bool(run.optimal), run.gap)


def is_within_gaps(cost_a: float, bound_a: float, cost_b: float, bound_b: float) -> bool:
    """Whether the dearer run's instance may have a schedule as cheap as the other run's."""
    (cheaper, _), (dearer, its_bound) = sorted([(cost_a, bound_a), (cost_b, bound_b)])
    return its_bound <= cheaper < dearer
