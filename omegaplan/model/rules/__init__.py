"""The rules that an instance must keep, checked for a whole stack at once."""

from collections.abc import Callable, Sequence

import numpy as np

from omegaplan.errors import InvalidInstance
from omegaplan.model.rules import labels, models, optimum, positions, ranges, shop_fields, shop_reach
from omegaplan.model.rules.faults import Faults
from omegaplan.model.shop import Shop
from omegaplan.model.stack import Stack, Stackable, stacks
from omegaplan.model.structure import is_paper_model


def _by_model(
    paper_rule: Callable[[Stack, Faults], None], shop_rule: Callable[[Shop, Faults], None]
) -> Callable[[Stack, Faults], None]:
    """One rule for the instances of the paper's model, all at once, and another for each of the rest."""

    def rule(stack: Stack, faults: Faults) -> None:
        is_paper = is_paper_model(stack)
        if is_paper.any():
            part = stack.subset(is_paper)
            paper_rule(part, faults.about(part, np.flatnonzero(is_paper).tolist()))
        for index in np.flatnonzero(~is_paper).tolist():
            shop = Shop(stack.members[index])
            shop_rule(shop, faults.about(shop.stack, [index]))

    return rule


# A stage sees only the instances that passed those before it, and may rely on that.
_STAGES = (
    (labels.check, ranges.check, models.check_choice, shop_fields.check_names),
    (models.check_shapes, shop_fields.check_objective, positions.check),
    (_by_model(optimum.check_exists, shop_reach.check_exists),),
    (_by_model(optimum.check_in_reach, shop_reach.check_in_reach),),
)


@np.errstate(all="ignore")
def find_faults(members: Sequence[Stackable], per_rule: int = 1) -> dict[int, list[InvalidInstance]]:
    """The faults of each faulty instance, by its place in `members`: up to `per_rule` jobs for a rule."""
    found: dict[int, list[InvalidInstance]] = {}
    for places, stack in stacks(members, most_cells=1 << 22):
        for stage in _STAGES:
            faults = Faults(stack, per_rule)
            for rule in stage:
                rule(stack, faults)
            if faults.found:
                found |= {places[index]: errors for index, errors in faults.found.items()}
                sound = np.array([index not in faults.found for index in range(len(places))])
                if not sound.any():
                    break
                places, stack = np.array(places)[sound].tolist(), stack.subset(sound)
    return found
