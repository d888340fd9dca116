"""Records with a known curve."""

import numpy as np

from omegaplan.learning.records import Records


def records(rng, units, index, truncation=0.0, noise=0.1, first_time=10.0, group=None):
    units = np.arange(1.0, units + 1) if isinstance(units, int) else np.array(units, dtype=float)
    times = first_time * np.maximum(units**index, truncation) * np.exp(noise * rng.normal(size=len(units)))
    return Records(group, units, times, np.arange(len(units)) + 2)
