"""Search the envelope by branch and bound, so that no local minimum can pass for the best."""

import heapq
import math

from omegaplan.learning.envelope import Envelope

DEEPEST = math.log(1_000)
_FINEST_MINIMUM = 1e-10
_FINEST_EDGE = 1e-4


def best_depth(envelope: Envelope, to_beat: float) -> float | None:
    """The depth with the least sum of squares, or None if none is below `to_beat`."""
    best, least = None, to_beat
    waiting = [(-math.inf, envelope.low, envelope)]
    while waiting and waiting[0][0] < least * (1 - 1e-11) - 1e-11:
        for half in heapq.heappop(waiting)[2].halves():
            if (floor := half.floor()) >= least:
                continue
            depth = half.vertex((half.low + half.high) / 2)
            if (squares := half.at(depth)) < least:
                best, least = depth, squares
            if half.high - half.low > _FINEST_MINIMUM:
                heapq.heappush(waiting, (floor, half.low, half))
    return best


def outermost_depth(envelope: Envelope, level: float, *, deepest: bool) -> float | None:
    """The shallowest or deepest depth whose sum of squares is within `level`, rounded outwards."""
    waiting = [envelope]
    while waiting:
        part = waiting.pop()
        if part.floor() > level:
            continue
        edge = part.high if deepest else part.low
        if part.high - part.low < _FINEST_EDGE or part.at(edge) <= level:
            return edge
        waiting += part.halves()[:: 1 if deepest else -1]
    return None
