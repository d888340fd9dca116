"""Names for the array types that the package passes around."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Indices = NDArray[np.intp]
Mask = NDArray[np.bool_]


def gather(rows: Floats, order: Indices) -> Floats:
    """Each row in its own order. One flat index is far quicker than `np.take_along_axis`."""
    return rows.take(_flat(order))


def scatter(rows: Indices, order: Indices) -> Indices:
    """The reverse of `gather`."""
    scattered = np.empty(order.size, dtype=np.intp)
    scattered[_flat(order)] = rows
    return scattered.reshape(order.shape)


def _flat(order: Indices) -> Indices:
    return order if len(order) == 1 else order + np.arange(0, order.size, order.shape[1])[:, None]
