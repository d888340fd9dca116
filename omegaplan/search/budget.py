"""How much work a search may do. Work is counted, never timed, so that every run ends alike."""

from typing import NamedTuple

from omegaplan.model.shop import Shop


class Budget(NamedTuple):
    """In nominal seconds: each kind of step has a fixed price, about its time on a current core."""

    moves: float
    bound: float
    proof: float


def budget_for(shop: Shop) -> Budget:
    scale = shop.settings.effort * min((shop.size / 100) ** 2, (shop.size / 100) ** 0.8)
    return Budget(scale, scale / 2, scale / 2)
