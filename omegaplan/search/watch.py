"""How a caller limits, stops and follows a search."""

from collections.abc import Callable
from time import monotonic
from typing import NamedTuple


class Stopped(BaseException):
    """The caller asked the search to stop. Like an interrupt, it is no error in the instance."""


class Watch(NamedTuple):
    """`time_limit` is in seconds for each instance. The functions are called many times a second."""

    time_limit: float | None = None
    should_stop: Callable[[], bool] | None = None
    on_progress: Callable[[float], None] | None = None


UNWATCHED = Watch()


class Pace:
    """One search under a watch. Time never steers the search; it can only cut it short."""

    def __init__(self, watch: Watch = UNWATCHED) -> None:
        self.is_cut_short = False
        self._watch, self._began = watch, monotonic()
        self._stage = (0.0, 0.0)
        self._time_share, self._reported = 1.0, 0.0

    def enter(self, until: float, time_share: float) -> None:
        """Begin a stage that takes the progress to `until`, and must end by this share of the time limit."""
        self._stage, self._time_share = (self._stage[1], until), time_share

    def goes_on(self, done: float = 0.0) -> bool:
        """Report the share of the stage that is done, and learn whether there is time for more."""
        limit, should_stop, on_progress = self._watch
        if should_stop and should_stop():
            raise Stopped
        if on_progress:
            first, last = self._stage
            self._reported = max(self._reported, first + (last - first) * min(done, 1))
            on_progress(self._reported)
        if limit is not None and monotonic() - self._began > limit * self._time_share:
            self.is_cut_short = True
            return False
        return True
