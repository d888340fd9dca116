"""Positions in nested groups, each summed up so that two cells bound a job's charge in all of it."""

from typing import NamedTuple

import numpy as np

from omegaplan.arrays import Floats, Indices

_ROUNDING = 4 * np.finfo(float).eps


class Groups(NamedTuple):
    """Groups of one size. Group g is made of the next size's groups 2g and 2g + 1.

    `weight` has a row for the least weights and one for the greatest. The straight line between their
    `price`s lies under all of a group's prices. Positions count from 0, and `member` is one of the group's.
    """

    weight: Floats
    price: Floats
    first: Indices
    last: Indices
    member: Indices


def nest(positions: Indices, weight: Floats, prices: Floats, places_matter: bool) -> list[Groups]:
    """Halve the positions until each is alone, by place or by weight, whichever leaves straighter prices.

    Any grouping gives true bounds. Some positions stand twice, to make their count a power of two.
    """
    halvings = max((len(positions) - 1).bit_length(), 1)
    members = positions[None, np.arange(1 << halvings) * len(positions) >> halvings]
    nested = []
    for halving in range(halvings):
        by_place = np.sort(members, axis=1)
        by_weight = np.take_along_axis(by_place, np.argsort(weight[by_place], axis=1, kind="stable"), axis=1)
        place_scatter, weight_scatter = (
            np.ptp(_line(_halves(order), weight, prices)[2], axis=1).reshape(-1, 2).sum(axis=1, keepdims=True)
            for order in (by_place, by_weight)
        )
        may_go_by_weight = not places_matter or halving % 2 == 1
        members = _halves(np.where((weight_scatter < place_scatter) & may_go_by_weight, by_weight, by_place))
        nested.append(_sum_up(members, weight, prices))
    return nested


def _halves(members: Indices) -> Indices:
    return members.reshape(2 * len(members), -1)


def _sum_up(members: Indices, weight: Floats, prices: Floats) -> Groups:
    end_weight, end_price, excess = _line(members, weight, prices)
    if members.shape[1] > 1:
        end_price -= excess.max(axis=1) + _ROUNDING * np.abs(end_price).max(axis=0)
    return Groups(
        end_weight, end_price, members.min(axis=1), members.max(axis=1), members[:, members.shape[1] // 2]
    )


def _line(members: Indices, weight: Floats, prices: Floats) -> tuple[Floats, Floats, Floats]:
    """The weights and prices at each group's ends, and their line's height above each member's price."""
    weights = weight[members]
    ends = members[np.arange(len(members)), [weights.argmin(axis=1), weights.argmax(axis=1)]]
    (light, heavy), (light_price, heavy_price) = weight[ends, None], prices[ends, None]
    along = (weights - light) / np.where(heavy > light, heavy - light, 1)
    return weight[ends], prices[ends], light_price + along * (heavy_price - light_price) - prices[members]
