"""How much work a search may do. Work is counted, never timed, so that every run ends alike."""

from typing import NamedTuple

from omegaplan.model.shop import Shop

# Up to so many jobs a proof is likely, and so worth far more work than the search gets.
_PROVABLE_WITH_RESOURCES, _PROVABLE_WITH_FIXED_TIMES = 12, 25


class Budget(NamedTuple):
    """In nominal seconds: each kind of step has a fixed price, about its time on a current core."""

    moves: float
    bound: float
    proof: float


def budget_for(shop: Shop) -> Budget:
    size, has_resources = shop.size / 100, bool(shop.stack.uses_resource.any())
    is_plain = not (has_resources or shop.stack.learning_index.any() or shop.has_releases)
    # These make both a round dearer and good line-ups rarer.
    hardness = (
        (1 if is_plain else 6) * (5 if len(shop.machines) > 1 else 1) * (50 if shop.has_changeovers else 1)
    )
    most = 5 * size**0.45
    moves = min(0.3 * hardness * min(size**2.5, size**1.7), most) + 0.001
    bound = min((0.15 if is_plain else 1.5) * min(size**2.7, size**1.5), most / 3) + 0.004
    if shop.size <= (_PROVABLE_WITH_RESOURCES if has_resources else _PROVABLE_WITH_FIXED_TIMES):
        proof = 4.0
    else:
        proof = 0.0 if has_resources else 0.2
    return Budget(*(shop.settings.effort * seconds for seconds in (moves, bound, proof)))


def seconds_expected(shop: Shop) -> float:
    """Most proofs end long before their work runs out."""
    budget = budget_for(shop)
    return 0.005 + budget.moves + budget.bound + budget.proof * min(shop.size / 50, 0.25) ** 3
