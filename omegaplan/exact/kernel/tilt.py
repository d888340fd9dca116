"""Tighter bounds for a block whose columns differ in learning as well as in weight.

Its prices follow weight·r^tilt for some tilt, rather than the weight alone. So the block's ends are
taken by that tilted weight, and each job gets the least of L / r^tilt in the block for its learning.
"""

from typing import NamedTuple

import numpy as np

from omegaplan.arrays import Floats
from omegaplan.compiler import inlined
from omegaplan.exact.kernel.exponential import exp
from omegaplan.exact.kernel.problem import Columns, Record

_SLIGHTEST, _STEEPEST = -0.01, -1.0
# Below this share of its variance, learning cannot be told from weight.
_LEAST_INDEPENDENCE = 0.01
# Tilting any block slows the bounds of all, so it must help more than this share of them.
_FEWEST_BLOCKS = 0.1


class Tilted(NamedTuple):
    """The blocks' ends, by weight·(r / the block's highest r)^tilt. `fewest` and `most` are its log r."""

    tilt: Floats
    weight: Floats
    log_weight: Floats
    fewest: Floats
    most: Floats


@np.errstate(all="ignore")
def fit_tilts(weight: Floats, log_repetitions: Floats, price: Floats) -> Floats:
    """A tilt for each row of these arrays, by least squares. Any tilt up to 0 gives true bounds."""

    def centred(values: Floats) -> Floats:
        means: Floats = values.mean(axis=1, keepdims=True)
        return values - means

    plain, learnt, price = centred(weight), centred(weight * centred(log_repetitions)), centred(price)
    pairs = (plain, plain), (plain, learnt), (learnt, learnt), (plain, price), (learnt, price)
    plain_plain, plain_learnt, learnt_learnt, plain_price, learnt_price = (
        np.einsum("ij,ij->i", *pair) for pair in pairs
    )
    tilt = (plain_plain * learnt_price - plain_learnt * plain_price) / (
        learnt_learnt * plain_price - plain_learnt * learnt_price
    )
    is_clear = plain_learnt**2 < (1 - _LEAST_INDEPENDENCE) * plain_plain * learnt_learnt
    helps = is_clear & (tilt > _STEEPEST) & (tilt < _SLIGHTEST)
    return np.where(helps & (helps.mean() > _FEWEST_BLOCKS), tilt, 0.0)


@inlined
def tilt_ends(job: Record, tilted: Tilted, ends: Columns) -> None:
    """Move the ends to where the job's L / r^tilt is least. It falls only while the job learns faster."""
    learning_index, cutoff = job.learning_index, job.cutoff
    tilt, fewest, most = tilted.tilt, tilted.fewest, tilted.most
    log_repetitions, weight, log_weight = ends.log_repetitions, ends.weight, ends.log_weight
    for end in range(len(tilt)):
        log_repetitions[end] = min(max(cutoff if learning_index < tilt[end] else 0.0, fewest[end]), most[end])
    for end in range(len(tilt)):
        log_weight[end] = tilt[end] * (most[end] - log_repetitions[end])
    for end in range(len(tilt)):
        weight[end] = tilted.weight[end] * exp(log_weight[end])
    for end in range(len(tilt)):
        log_weight[end] += tilted.log_weight[end]
