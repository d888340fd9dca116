import logging

import pytest
from billiard.exceptions import WorkerLostError
from celery.exceptions import NotRegistered

from cli.logs import start_logging
from tests.support.backends import on_sqlite
from tests.support.samples import small


@on_sqlite
@pytest.mark.parametrize("method", ["fork", "spawn"])
def test_a_pool_process_solves_logs_and_hears_of_a_stop(site, method):
    worker = site.worker(START_METHOD=method)
    site.assert_one_right_outcome_each(site.submit(instances := small(3)), instances)
    worker.wait_for_log("solved 3 and failed 0")
    site.submit(small(1, waits=0))
    site.wait_at_gate()
    worker.terminate()
    assert worker.wait(90) == 0
    assert "handed back" in worker.log
    assert "WARNING" not in worker.log
    assert not list((site.folder / "temporary").iterdir())


def test_a_task_that_cannot_run_is_logged_but_a_dead_process_is_left_to_the_reconciler(capsys):
    start_logging()
    for error in (NotRegistered("solve"), WorkerLostError("killed")):
        logging.getLogger("celery.worker.request").error("Task handler raised error: %r", error)
    [line] = capsys.readouterr().err.splitlines()
    assert "never registered" in line
