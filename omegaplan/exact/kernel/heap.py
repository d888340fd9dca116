"""A binary heap of numbered entries by distance, in which an entry can move up."""

from typing import NamedTuple

import numpy as np

from omegaplan.arrays import Floats, Indices
from omegaplan.compiler import inlined


class Heap(NamedTuple):
    """`place` says where each entry stands. The caller keeps the count of entries."""

    entry: Indices
    distance: Floats
    place: Indices

    @classmethod
    def empty(cls, size: int) -> "Heap":
        return cls(np.empty(size, np.intp), np.empty(size), np.empty(size, np.intp))


@inlined
def lift(heap: Heap, place: int, entry: int, distance: float) -> None:
    """Put an entry at `place`, which is its own or the end, or as far above it as it belongs."""
    while place:
        parent = (place - 1) >> 1
        if heap.distance[parent] <= distance:
            break
        _put(heap, place, heap.entry[parent], heap.distance[parent])
        place = parent
    _put(heap, place, entry, distance)


@inlined
def drop_first(heap: Heap, left: int) -> None:
    """Remove the nearest entry, which leaves `left`."""
    entry, distance = heap.entry[left], heap.distance[left]
    place = 0
    while 2 * place + 1 < left:
        child = 2 * place + 1
        child += heap.distance[child + 1] < heap.distance[child]
        if heap.distance[child] >= distance:
            break
        _put(heap, place, heap.entry[child], heap.distance[child])
        place = child
    _put(heap, place, entry, distance)


@inlined
def _put(heap: Heap, place: int, entry: int, distance: float) -> None:
    heap.entry[place], heap.distance[place], heap.place[entry] = entry, distance, place
