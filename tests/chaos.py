"""Seeded random faults against three workers on PostgreSQL, while batches keep coming.

The seed fixes the kinds of fault and their order. Where each one lands is up to the clock.
"""

import argparse
import random
import signal
import tempfile
import threading
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, suppress
from pathlib import Path

import psutil

import omegaplan
import producer
from omegaplan import Unavailable
from tests.support.installation import Installation
from tests.support.samples import orders
from tests.support.servers import Postgres, Valkey
from tests.support.waiting import wait_until

LEASE = 2
MOST_CHUNKS = 12


class Chaos:
    def __init__(self, site, valkey, postgres, seed):
        self.site, self.valkey, self.postgres = site, valkey, postgres
        self.random = random.Random(seed)
        self.workers = [self._new_worker() for _ in range(3)]
        self.producer = None

    def feed(self, file, done):
        """Submit under one key after another, each until it is acknowledged. Gives the keys."""
        keys = []
        while True:
            self.producer = self.site.start("submit", file, "--key", key := f"batch-{len(keys)}")
            if self.producer.wait() == 0:
                keys.append(key)
                while not done.wait(0.5) and self._has_backlog():
                    pass
                if done.is_set():
                    return keys

    def kill_a_pool_process(self):
        with suppress(psutil.Error, IndexError):
            self._busy_worker().children()[0].kill()

    def kill_a_worker(self):
        self._replace(self._busy_worker(), signal.SIGKILL)

    def stop_a_worker(self):
        self._replace(self._busy_worker(), signal.SIGTERM)

    def pause_a_worker_past_its_lease(self):
        worker = self._busy_worker()
        worker.signal_group(signal.SIGSTOP)
        threading.Timer(2 * LEASE, worker.signal_group, [signal.SIGCONT]).start()

    def kill_the_producer(self):
        self.producer.kill()

    def restart_the_broker_empty(self):
        self.valkey.kill()
        self.valkey.start()

    def flush_the_broker(self):
        self.valkey.client.flushall()

    def double_every_message(self):
        for queue in self.valkey.queues():
            if messages := self.valkey.client.lrange(queue, 0, -1):
                self.valkey.client.rpush(queue, *messages)

    def crash_postgresql(self):
        self.postgres.crash()
        self.postgres.start()

    def cut_every_database_connection(self):
        others = "usename = 'postgres' AND backend_type = 'client backend' AND pid <> pg_backend_pid()"
        self.postgres.administer(f"SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE {others}")

    # Each of these takes seconds to get over, so they come half as often as the rest.
    _SLOW = (
        kill_a_pool_process,
        kill_a_worker,
        stop_a_worker,
        pause_a_worker_past_its_lease,
        kill_the_producer,
    )
    _BROKER = (restart_the_broker_empty, flush_the_broker, double_every_message)
    FAULTS = _SLOW + 2 * (*_BROKER, crash_postgresql, cut_every_database_connection)

    def busy_workers(self):
        holders = {name.split(":")[1] for (name,) in self.site.sql("SELECT worker FROM chunks") if name}
        return [worker for worker in self.workers if str(worker.pid) in holders]

    def _has_backlog(self):
        with suppress(Unavailable):
            return len(self.site.sql("SELECT id FROM chunks")) > MOST_CHUNKS
        return False

    def _busy_worker(self):
        return wait_until(self.busy_workers, "a worker holds a chunk")[0]

    def _new_worker(self):
        return self.site.start("worker", "--concurrency", 1, "--lease", LEASE)

    def _replace(self, worker, number):
        worker.signal_group(number) if number == signal.SIGKILL else worker.terminate()
        self.workers[self.workers.index(worker)] = self._new_worker()


def mixed_batch(seed):
    """Exact solves, short searches among them, and two searches that fill a chunk each."""
    instances = [*producer.generate(100, 120, model="mixed", seed=seed), *orders(20, 6, seed)]
    instances += [one | {"name": f"long-{one['name']}"} for one in orders(2, 30, seed, effort=0.4)]
    random.Random(seed).shuffle(instances)
    return instances


def retry_the_unlucky(site):
    """A run that is alone in its chunk is given up after four deaths, whatever caused them."""
    wait_until(lambda: not site.sql("SELECT id FROM chunks"), "all work is done", timeout=900)
    stored = "batch_id IN (SELECT id FROM batches WHERE state = 'stored')"
    failed = site.sql(f"SELECT batch_id, error FROM runs WHERE status = 'failed' AND {stored}")
    assert all("killed or stalled its worker process" in error for _, error in failed), failed
    for batch in {batch for batch, _ in failed}:
        producer.retry(batch, **site.urls)
    return len(failed)


def run(site, valkey, postgres, count, seed):
    instances = mixed_batch(seed)
    omegaplan.solve(orders(1)[0])  # compile once, where no fault can undo it
    site.run("db", "upgrade")
    chaos, done, started = Chaos(site, valkey, postgres, seed), threading.Event(), time.monotonic()
    faults = [chaos.random.choice(Chaos.FAULTS) for _ in range(count)]
    with ThreadPoolExecutor() as pool:
        feeding = pool.submit(chaos.feed, site.write("batch.jsonl", instances), done)
        try:
            for fault in faults:
                time.sleep(chaos.random.uniform(0, 0.5))
                wait_until(chaos.busy_workers, "work is in hand")
                fault(chaos)
        finally:
            done.set()
    keys = feeding.result()

    stored = site.sql("SELECT id, key FROM batches WHERE state = 'stored' ORDER BY id")
    assert [key for _, key in stored] == keys
    retried = retry_the_unlucky(site)
    site.assert_one_right_outcome_each([batch for batch, _ in stored], instances)
    wait_until(lambda: len(site.sql("SELECT id FROM batches")) == len(keys), "half-sent batches are swept")
    assert site.sql("SELECT count(*) FROM runs") == [(len(keys) * len(instances),)]
    assert [worker.poll() for worker in chaos.workers] == [None] * 3, "a worker stopped by itself"

    print(f"seed {seed}: {count} faults in {time.monotonic() - started:.0f} s, each with work in hand")
    for fault, times in Counter(faults).most_common():
        print(f"{times:5}  {fault.__name__.replace('_', ' ')}")
    logs = site.logs()
    for event in (
        "its process died",
        "ran out",
        "was split",
        "turned away",
        "handed back",
        "had no message",
        "trying again",
    ):
        print(f"{logs.count(event):5}  log lines with {event!r}")
    print(f"{retried:5}  runs were given up after four deaths, and retried")
    print(f"{len(keys)} batches, {len(keys) * len(instances):,} runs: each solved once, with the right cost")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--faults", type=int, default=200)
    parser.add_argument("--seed", type=int, default=1)
    arguments = parser.parse_args()
    with (
        tempfile.TemporaryDirectory() as folder,
        closing(Valkey()) as valkey,
        closing(Postgres()) as postgres,
    ):
        site = Installation(Path(folder), postgres.new_database(), valkey.url)
        with closing(site):
            try:
                run(site, valkey, postgres, arguments.faults, arguments.seed)
            except BaseException:
                Path("chaos.log").write_text(site.logs())
                raise


if __name__ == "__main__":
    main()
