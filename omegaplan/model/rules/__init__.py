"""The rules that an instance must keep, checked for a whole stack at once."""

from collections.abc import Sequence

import numpy as np

from omegaplan.errors import InvalidInstance
from omegaplan.model.rules import labels, models, optimum, positions, ranges
from omegaplan.model.rules.faults import Faults
from omegaplan.model.stack import Stackable, stacks

# A stage sees only the instances that passed those before it, and may rely on that.
_STAGES = (
    (labels.check, ranges.check, models.check_choice),
    (models.check_shapes, positions.check),
    (optimum.check_exists,),
    (optimum.check_in_reach,),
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
