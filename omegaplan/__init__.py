"""Schedules with truncated learning and resource allocation, each proved optimal or with its gap.

>>> import omegaplan
>>> omegaplan.solve({"jobs": [{"base_time": 5}, {"base_time": 2}]}).order
['J2', 'J1']
"""

from omegaplan.clock.calendar import Calendar
from omegaplan.errors import InvalidInstance, NotFound, OmegaplanError, Unavailable, UsageError
from omegaplan.evaluation import evaluate
from omegaplan.model.instance import Instance
from omegaplan.model.job import Job
from omegaplan.model.machines import Machine
from omegaplan.proof.verification import Proof, verify
from omegaplan.schedules.schedule import Schedule, ScheduledJob
from omegaplan.solver import omega_matrix, solve
from omegaplan.version import __version__

__all__ = [
    "Calendar",
    "Instance",
    "InvalidInstance",
    "Job",
    "Machine",
    "NotFound",
    "OmegaplanError",
    "Proof",
    "Schedule",
    "ScheduledJob",
    "Unavailable",
    "UsageError",
    "__version__",
    "evaluate",
    "omega_matrix",
    "solve",
    "verify",
]
