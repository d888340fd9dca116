"""How much of the paper's structure an instance keeps. That decides which methods are exact for it."""

import numpy as np

from omegaplan.arrays import Mask
from omegaplan.model.job import SHOP_FIELDS
from omegaplan.model.objective import PAPER_KINDS, SEARCH_KINDS
from omegaplan.model.shop import GONE_MACHINE, Shop
from omegaplan.model.stack import Stack, Stackable

_SHOP_FIELDS = frozenset(SHOP_FIELDS)


def uses_shop_model(instance: Stackable) -> bool:
    """Whether the instance has any field, setting or kind beyond the paper's. This is quick."""
    table = instance.table
    return instance.settings.go_beyond_paper or bool(table.names) or not _SHOP_FIELDS.isdisjoint(table.fields)


def is_paper_model(stack: Stack) -> Mask:
    """Which instances cost what they would without their shop fields: those are only reported."""
    if any(kind not in PAPER_KINDS for kind in stack.settings[0].kinds):
        return np.zeros(stack.shape[0], dtype=bool)
    is_paper = ~stack.has_shop_timing
    for index in np.flatnonzero(stack.has_shop_timing).tolist():
        shop = Shop(stack.members[index])
        is_paper[index] = (
            len(shop.machines) == 1
            and not (shop.has_releases or shop.has_changeovers or shop.setup_time.any())
            and shop.machine_free[0] == 0
            and shop.machine_experience[0] == shop.settings.experience
            and (shop.pace == 1).all()
            and not (shop.settings.move_cost and (shop.previous_machine == GONE_MACHINE).any())
        )
    return is_paper


def without_omega(shop: Shop) -> str | None:
    """Why a job's cost depends on more than its machine, its position and the machine's count of jobs."""
    kinds = shop.settings.kinds
    for kind in kinds:
        if kind == "weighted_completion" and np.ptp(shop.weight) > 0:
            return "with unequal weights, a job's cost depends on which jobs follow it"
        if kind not in (*PAPER_KINDS, "weighted_completion"):
            return f"under {kind}, a job's cost depends on when the jobs before it end"
    if shop.has_releases:
        return "with release dates, a job's cost depends on when the jobs before it end"
    if shop.has_changeovers:
        return "with changeovers, a job's cost depends on the job before it"
    if "makespan" in kinds and len(shop.machines) > 1:
        return "the makespan of several machines is no sum over the jobs"
    return None


def is_searchable(shop: Shop) -> bool:
    return all(term.kind in SEARCH_KINDS for term in shop.settings.objective)
