"""Each number lies in its field's range."""

import numpy as np

from omegaplan.arrays import Floats, Mask
from omegaplan.model.job import DATE_FIELDS, POSITION_FIELDS
from omegaplan.model.rules.faults import Faults
from omegaplan.model.stack import Stack


def check(stack: Stack, faults: Faults) -> None:
    for field, values in zip(stack.fields, stack.values, strict=True):
        outside, problem = _outside(field, values)
        faults.where(outside, field, f"{{{field}}} {problem}")
        faults.where(np.isinf(values) & ~outside, field, "it is not finite; give a finite number")


def _outside(field: str, values: Floats) -> tuple[Mask, str]:
    """NaN stands for a value not given, and is never outside."""
    if field == "learning_index":
        return values > 0, "is above 0; give 0 or less, or use learning_curve for a rate such as 0.8"
    if field == "learning_curve":
        return (values <= 0) | (
            values > 1
        ), "is not a learning curve; give a share above 0 and up to 1, such as 0.8"
    if field in DATE_FIELDS:
        return np.zeros(values.shape, dtype=bool), ""
    if field == "exponent":
        return values <= 0, "is not above 0; give a positive number"
    if field in POSITION_FIELDS:
        return (values < 1) | (values > np.floor(values)), "is not a position; give a whole number from 1"
    return values < 0, "is negative; give 0 or more"
