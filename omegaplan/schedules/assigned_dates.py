"""The best due dates or windows for a finished timeline."""

from collections.abc import Sequence

import numpy as np

from omegaplan.arrays import Floats, Mask
from omegaplan.model.objective import Term
from omegaplan.model.positional_weights import due_prices


def due_columns(terms: Sequence[Term], duration: Floats, completion: Floats) -> dict[str, Floats]:
    """Each job's due date or window, its earliness and its tardiness."""
    kind = terms[0].kind
    before, inside, after = due_prices(terms, completion.shape[1])
    # The window opens after the positions that are cheapest before it, and closes before those
    # that are cheapest after it.
    opens, closes = (before <= inside) & (before <= after), np.minimum(before, inside) <= after
    if kind.startswith("different"):
        measured, start, end = completion, completion * opens, completion * closes
    else:
        measured = _waiting(completion) if kind.startswith("slack") else completion
        start, end = _last_completion(completion, opens), _last_completion(completion, closes)

    own_time = duration if kind.startswith("slack") else np.zeros_like(duration)
    dates = {"window_start": start, "window_end": end} if "window" in kind else {"due_date": start}
    return {
        **{field: own_time + date for field, date in dates.items()},
        "earliness": np.maximum(start - measured, 0),
        "tardiness": np.maximum(measured - end, 0),
    }


def _waiting(completion: Floats) -> Floats:
    waiting = np.zeros_like(completion)
    waiting[:, 1:] = completion[:, :-1]
    return waiting


def _last_completion(completion: Floats, chosen: Mask) -> Floats:
    last: Floats = (completion * chosen).max(axis=1, keepdims=True)
    return last
