"""History, comparisons, exports and charts of stored runs. Nothing here writes, or needs a broker.

Every function takes a `database` URL, and defaults to the configured one. Wherever a run is asked
for, an instance's name means its latest solved run.
"""

from results.batch_comparison import BatchComparison, compare_batches
from results.comparison import Comparison, compare
from results.exports import export
from results.fit_plot import plot_fit
from results.lookup import Result, batches, instance, plans, show, status, verify
from results.omega_view import omega
from results.plots import plot
from results.search import JobRecord, Page, history, job_history
from results.sweeps import sweep_table
from storage.plans import Plan
from storage.records import Batch, Run

__all__ = [
    "Batch",
    "BatchComparison",
    "Comparison",
    "JobRecord",
    "Page",
    "Plan",
    "Result",
    "Run",
    "batches",
    "compare",
    "compare_batches",
    "export",
    "history",
    "instance",
    "job_history",
    "omega",
    "plans",
    "plot",
    "plot_fit",
    "show",
    "status",
    "sweep_table",
    "verify",
]
