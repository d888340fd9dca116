"""One omegaplan installation, driven as its users drive it."""

import itertools
import json
import os
import signal
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import httpx
import psutil
from sqlalchemy import text

import omegaplan
import producer
from omegaplan.solver import why_no_omega
from storage.database import Database
from storage.schema import connect
from tests.support.servers import free_port
from tests.support.waiting import PATIENCE, wait_until

COMMAND = [sys.executable, "-P", "-m", "cli"]
FAULTY_COMMAND = [sys.executable, "-P", str(Path(__file__).with_name("faulty.py"))]
_OUTCOMES = """SELECT name, status, total_cost,
    (SELECT count(*) FROM scheduled_jobs WHERE run = runs.id),
    (SELECT count(*) FROM omega_blocks WHERE run_id = runs.id)
    FROM runs WHERE batch_id = :id ORDER BY id"""


def _solved_row(given):
    instance = omegaplan.Instance(**given)
    omega_blocks = 0 if why_no_omega(instance) else 1
    return instance.name, "solved", omegaplan.solve(instance).total_cost, len(instance), omega_blocks


class Process(subprocess.Popen):
    """A command in a process group of its own, with all its output in one log."""

    def __init__(self, command, log, **options):
        self._log = log
        with log.open("w") as stream:
            super().__init__(command, stdout=stream, stderr=stream, start_new_session=True, **options)

    @property
    def log(self):
        return self._log.read_text()

    def wait_for_log(self, words):
        wait_until(lambda: words in self.log or self.poll() is not None, f"{self._log} says {words!r}")
        assert words in self.log

    def signal_group(self, number):
        with suppress(ProcessLookupError):
            os.killpg(self.pid, number)

    def children(self):
        return psutil.Process(self.pid).children()


class Installation:
    """Without a `database` or a `broker` URL, it uses the defaults in its home."""

    def __init__(self, folder, database=None, broker=None):
        self.folder, self.home, self.gate = folder, folder / "home", folder / "gate"
        self.database, self.broker = database or f"sqlite:///{self.home}/omegaplan.db", broker
        self.home.mkdir(mode=0o700)
        self.gate.mkdir()
        given = {"HOME": str(self.home), "DATABASE_URL": database, "BROKER_URL": broker}
        self.environment = {name: value for name, value in os.environ.items() if "OMEGAPLAN" not in name}
        self.environment |= {f"OMEGAPLAN_{name}": value for name, value in given.items() if value}
        # A killed worker cannot remove the temporary folder that its shared memory needs.
        (temporary := folder / "temporary").mkdir()
        self.environment["TMPDIR"] = str(temporary)
        self._processes, self._numbers = [], itertools.count(1)
        self._sql = Database(self.database)

    @property
    def urls(self):
        return {"database": self.database, "broker": self.broker}

    @property
    def store(self):
        return connect(self.database)

    def run(self, *arguments, status=0, stdin=None, faulty=False, **variables):
        done = subprocess.run(
            [*(FAULTY_COMMAND if faulty else COMMAND), *map(str, arguments)],
            cwd=self.folder,
            env=self.environment | variables,
            input=stdin,
            capture_output=True,
            text=True,
            timeout=2 * PATIENCE,
        )
        assert done.returncode == status, done.stdout[-2000:] + done.stderr
        assert "Traceback" not in done.stderr
        return done

    def json(self, *arguments, **options):
        return [json.loads(line) for line in self.run(*arguments, "--json", **options).stdout.splitlines()]

    def start(self, *arguments, faulty=False, **variables):
        return self.spawn(arguments[0], [*(FAULTY_COMMAND if faulty else COMMAND), *arguments], **variables)

    def spawn(self, title, command, **variables):
        log = self.folder / f"{title}-{next(self._numbers)}.log"
        process = Process(list(map(str, command)), log, cwd=self.folder, env=self.environment | variables)
        self._processes.append(process)
        return process

    def worker(self, *arguments, concurrency=1, lease=30, **variables):
        options = ("--concurrency", concurrency, "--lease", lease)
        return self.start("worker", *options, *arguments, faulty=True, **variables)

    def serve(self, *arguments, **variables):
        port = free_port()
        server = self.start("serve", "--port", port, *arguments, **variables)
        server.wait_for_log("the pages are at")
        return httpx.Client(base_url=f"http://127.0.0.1:{port}", timeout=PATIENCE, trust_env=False)

    def write(self, name, instances):
        (self.folder / name).write_text("".join(json.dumps(instance) + "\n" for instance in instances))
        return self.folder / name

    def write_settled(self, name, instances):
        """As a file that nobody has touched for a while, which a plan reads without delay."""
        os.utime(file := self.write(name, instances), (0, 0))
        return file

    def submit(self, sources, **options):
        return producer.submit(sources, **options, **self.urls)

    def wait(self, batch):
        return producer.wait(batch, timeout=PATIENCE, database=self.database)

    def sql(self, statement, **parameters):
        is_query = statement.startswith(("SELECT", "PRAGMA"))
        with self._sql.read() if is_query else self._sql.write() as connection:
            found = connection.execute(text(statement), parameters)
            return list(map(tuple, found)) if is_query else None

    def wait_at_gate(self):
        """The id of a process that has come to the instance called "waits", in mid-chunk."""
        arrival = wait_until(lambda: next(self.gate.iterdir(), None), "a solve reaches the gate")
        arrival.unlink()
        return int(arrival.name)

    def open_gate(self):
        (self.folder / "opened").touch()

    def assert_one_right_outcome_each(self, batches, instances, failed=()):
        """Looks in the tables of a batch, or of each in a list. `failed` names what must have no schedule."""
        expected = [
            (one["name"], "failed", None, 0, 0) if one["name"] in failed else _solved_row(one)
            for one in instances
        ]
        for batch in batches if isinstance(batches, list) else [batches]:
            number = self.wait(batch).batch
            assert self.sql(_OUTCOMES, id=number) == expected
            counts = self.sql(
                "SELECT total, solved, failed, cancelled FROM batches WHERE id = :id", id=number
            )
            assert counts == [(len(instances), len(instances) - len(failed), len(failed), 0)]
            assert self.sql("SELECT id FROM chunks WHERE batch_id = :id", id=number) == []

    def living_processes(self):
        """All that was started for this installation, by the test or by omegaplan itself."""
        found = []
        for process in psutil.process_iter():
            with suppress(psutil.Error, FileNotFoundError):  # psutil 7.0 raises that for one that is ending
                if Path(process.cwd()) in (self.folder, self.home) and process.pid != os.getpid():
                    found.append(process)
        return found

    def close(self):
        for process in self._processes:
            process.signal_group(signal.SIGKILL)
            process.wait()
        self._sql.disconnect()
        wait_until(lambda: not self.living_processes(), "nothing is left running")

    def logs(self):
        return "".join(f"--- {' '.join(process.args[3:])}\n{process.log}" for process in self._processes)
