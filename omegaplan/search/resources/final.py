"""The last word on a line-up's resources."""

from omegaplan.search.lanes import Lanes, hold_to_dates_met, rerun
from omegaplan.search.problem import Problem
from omegaplan.search.resources.polish import polish, set_times
from omegaplan.search.resources.promises import best_bargain
from omegaplan.search.resources.purchase import FINE, Purchase, buy


def buy_exactly(problem: Problem, lanes: Lanes, purchase: Purchase, seconds: float) -> None:
    """Improve on the resources in the lanes. `seconds` limits only the choice of which jobs are late."""
    nominal = lanes.choices["nominal"].copy()
    cost = set_times(problem, lanes, nominal)
    if problem.rules[0]["has_steps"]:
        hold_to_dates_met(problem, lanes)
        buy(problem, lanes, purchase, FINE)
        if (kept_cost := rerun(problem, lanes)) < cost:
            nominal, cost = lanes.choices["nominal"].copy(), kept_cost
    bargain = best_bargain(problem, lanes, purchase, cost, seconds)
    set_times(problem, lanes, nominal if bargain.nominal is None else bargain.nominal)
    polish(problem, lanes)
