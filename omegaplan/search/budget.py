"""How much work a search may do. Work is counted, never timed, so that every run ends alike."""

from typing import NamedTuple

from omegaplan.model.shop import Shop

# Up to so many jobs a proof is likely, and so worth far more work than the moves get.
_PROVABLE_WITH_RESOURCES, _PROVABLE_WITH_FIXED_TIMES = 12, 25
_FULL_PROOF_SECONDS = 4.0
_CHANGEOVER_SECONDS = 4.2
# Of the moves' work, this share goes before the bound, which needs a good schedule to start from.
EARLY = 0.15


class Budget(NamedTuple):
    """In nominal seconds: each kind of step has a fixed price, about its time on an idle core."""

    moves: float
    bound: float
    proof: float
    proves_first: bool


def budget_for(shop: Shop, has_resources: bool) -> Budget:
    """A resource that is free, or fixed by its bounds, leaves no choice and does not count."""
    size = shop.size / 100
    is_plain = not (has_resources or shop.stack.learning_index.any() or shop.has_releases)
    # Each of these makes a round dearer, and good line-ups rarer.
    needs = (
        0.1 * size**2,
        0.5 * size**0.5 * (is_plain and len(shop.machines) == 1 and not shop.has_changeovers),
        14 * size**4.5 * (not is_plain),
        0.8 * size**1.3 * (len(shop.machines) > 1),
        16 * size**2.5 * shop.has_changeovers,
    )
    most = 2.8 * size**0.45
    moves = min(max(needs), max(most, _CHANGEOVER_SECONDS * shop.has_changeovers)) + 0.001
    bound = max(
        0.13 * max(size**1.4, size**2) if is_plain else 3.5 * size**3.4, moves / 4 * shop.has_changeovers
    )
    bound = min(bound, most / 3) + 0.003
    proves_first = shop.size <= (_PROVABLE_WITH_RESOURCES if has_resources else _PROVABLE_WITH_FIXED_TIMES)
    proof = _FULL_PROOF_SECONDS if proves_first else 0.0 if has_resources else 0.08
    effort = shop.settings.effort
    return Budget(effort * moves, effort * bound, effort * proof, proves_first)


def seconds_expected(shop: Shop) -> float:
    """Most proofs end long before their work runs out, and one that comes first spares the later moves."""
    budget = budget_for(shop, bool(shop.stack.uses_resource.any()))
    moves = budget.moves * (EARLY if budget.proves_first else 1)
    return 0.005 + moves + budget.bound + budget.proof * min(shop.size / 50, 0.25) ** 3
