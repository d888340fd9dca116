"""One job, as a user describes it."""

from collections.abc import Callable
from typing import Any

from msgspec import Struct

Curve = list[tuple[float, float]]
TimeFunction = Callable[[float], float]


class Job(
    Struct, kw_only=True, forbid_unknown_fields=True, omit_defaults=True, repr_omit_defaults=True, gc=False
):
    """A job whose time P(u), before learning, depends on the resource u that it is given.

    | Model    | Fields                              | P(u)                          |
    |----------|-------------------------------------|-------------------------------|
    | fixed    | `base_time`                         | a                             |
    | linear   | `base_time`, `compression`          | a − b·u                       |
    | convex   | `base_time`, `workload`, `exponent` | a + (w/u)^θ                   |
    | curve    | `curve`                             | points (u, P) joined by lines |
    | function | `time_function`, `time_derivative`  | any convex, non-increasing P  |

    `resource_cost` is g, the price of a unit of resource. `learning_index` is β ≤ 0, and
    `learning_curve` is 2^β. Positions count from 1 on each machine.

    A date is a number, or ISO text if the instance has a `start`. `machines` says where the job may run:
    a list of names, or each name with a factor on the job's time.
    """

    id: str | int | float | None = None
    base_time: float | None = None
    compression: float | None = None
    workload: float | None = None
    exponent: float | None = None
    curve: Curve | None = None
    resource_cost: float | None = None
    min_resource: float | None = None
    max_resource: float | None = None
    learning_index: float | None = None
    learning_curve: float | None = None
    pinned_position: float | None = None
    earliest_position: float | None = None
    latest_position: float | None = None
    previous_position: float | None = None
    attributes: dict[str, Any] | None = None
    time_function: TimeFunction | None = None
    time_derivative: TimeFunction | None = None
    due_date: float | str | None = None
    release_date: float | str | None = None
    weight: float | None = None
    setup_time: float | None = None
    family: str | int | float | None = None
    machines: list[str | int] | dict[str, float] | None = None
    previous_machine: str | int | None = None


JOB_FIELDS = Job.__struct_fields__
FUNCTION_FIELDS = ("time_function", "time_derivative")
LIMIT_FIELDS = ("pinned_position", "earliest_position", "latest_position")
POSITION_FIELDS = (*LIMIT_FIELDS, "previous_position")
SHOP_FIELDS = JOB_FIELDS[JOB_FIELDS.index("due_date") :]
DATE_FIELDS = ("due_date", "release_date")
NAMING_FIELDS = ("family", "machines", "previous_machine")
NUMBER_FIELDS = tuple(
    field
    for field in JOB_FIELDS
    if field not in ("id", "curve", "attributes", *FUNCTION_FIELDS, *NAMING_FIELDS)
)
