"""An exponential in plain arithmetic. A loop that calls the C library's cannot be vectorised."""

import math

import numpy as np

from omegaplan.compiler import inlined

# ln 2 in two parts. The first has so few bits that its whole multiples are exact.
_LN2_HEAD = math.floor(math.log(2) * 2**32) / 2**32
_LN2_TAIL = 1.9082149292705877e-10
_LOG2_E = 1 / math.log(2)
# Adding this rounds to a whole number, and leaves that number's exponent code in the lowest bits.
_ROUNDER = 1.5 * 2**52 + 1023
_SERIES = tuple(1 / math.factorial(power) for power in range(12, -1, -1))


@inlined
def exp(power: float) -> float:
    """e^power to about two units in the last place, for a power of at most 709."""
    power = power if power > -708.0 else -708.0
    rounded = power * _LOG2_E + _ROUNDER
    doublings = rounded - _ROUNDER
    rest = power - doublings * _LN2_HEAD - doublings * _LN2_TAIL
    series = 0.0
    for coefficient in _SERIES:
        series = series * rest + coefficient
    return series * np.int64(np.float64(rounded).view(np.int64) << 52).view(np.float64)
