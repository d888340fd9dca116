"""No container is started. The file is validated, and its own commands run as plain processes."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import httpx
import yaml

from cli.embedded_broker import server_binary
from tests.support.programs import require_program
from tests.support.proxy import Proxy
from tests.support.samples import small
from tests.support.servers import free_port
from tests.support.waiting import wait_until

ROOT = Path(__file__).parents[2]
TEXT = (ROOT / "docker-compose.yml").read_text()
SECRETS = {
    "POSTGRES_PASSWORD": "first1secret",
    "REDIS_PASSWORD": "second2secret",
    "OMEGAPLAN_TOKEN": "third3secret",
}


def test_docker_compose_accepts_the_file_only_with_all_its_secrets(tmp_path):
    program = require_program("docker-compose")
    shutil.copy(ROOT / "docker-compose.yml", tmp_path)

    def validate(secrets):
        variables = {"PATH": os.environ["PATH"]} | secrets
        return subprocess.run(
            [program, "config", "-q"], cwd=tmp_path, env=variables, capture_output=True, text=True
        )

    assert validate(SECRETS).returncode == 0
    for name in SECRETS:
        assert "set it in .env" in validate(SECRETS | {name: ""}).stderr


def test_services_are_checked_restarted_unprivileged_and_on_loopback():
    services = yaml.safe_load(TEXT)["services"]
    assert "\nUSER omegaplan\n" in (ROOT / "Dockerfile").read_text()
    for name, service in services.items():
        assert name == "migrate" or (
            service["healthcheck"]["test"] and service["restart"] == "unless-stopped"
        )
        assert "build" in service or service["user"] != "root"
        assert all(port.startswith("127.0.0.1:") for port in service.get("ports", ()))


def test_no_two_services_build_one_tag():
    services = yaml.safe_load(TEXT)["services"]
    tags = [service.get("image", name) for name, service in services.items() if "build" in service]
    assert len(tags) == len(set(tags)) == 4


def test_the_commands_and_environment_of_the_file_solve_a_batch(laptop, postgres):
    with Proxy(postgres.socket) as database_port:
        services = _on_loopback(
            {"5432": database_port.port, "6379": free_port(), "8000": (port := free_port())}
        )
        login = services["postgres"]["environment"]
        postgres.administer(
            "CREATE ROLE {POSTGRES_USER} LOGIN PASSWORD '{POSTGRES_PASSWORD}'".format(**login)
        )
        postgres.administer("CREATE DATABASE {POSTGRES_DB} OWNER {POSTGRES_USER}".format(**login))

        def start(name, command=None):
            program, *arguments = command or services[name]["command"]
            here = {"redis-server": [server_binary(), "--bind", "127.0.0.1"], "python": [sys.executable]}
            command = here.get(program, [Path(sys.executable).with_name(program)]) + arguments
            return laptop.spawn(name, command, **services[name]["environment"])

        start("redis").wait_for_log("Ready to accept")
        assert start("migrate").wait(90) == 0
        running = {name: start(name) for name in ("worker", "scheduler", "pages")}
        file = laptop.write("batch.jsonl", small(20))
        assert start("scheduler", ["omegaplan", "submit", file, "--wait"]).wait(90) == 0
        running["pages"].wait_for_log("the pages are at")
        checks = [start(name, services[name]["healthcheck"]["test"][1:]) for name in running]
        assert [check.wait(90) for check in checks] == [0] * 3
        with httpx.Client(base_url=f"http://127.0.0.1:{port}", trust_env=False) as client:
            assert client.get("/api/batches/1").status_code == 401
            assert client.get("/api/batches/1", auth=("", SECRETS["OMEGAPLAN_TOKEN"])).json()["solved"] == 20
        for process in running.values():
            process.terminate()
        wait_until(lambda: None not in [process.poll() for process in running.values()], "SIGTERM stops them")
        assert not any(secret in process.log for process in running.values() for secret in SECRETS.values())


def _on_loopback(ports):
    """The services with their variables filled in, and with only their addresses changed."""
    text = re.sub(r"\$\{(\w+):[-?](.*?)\}", lambda found: SECRETS.get(found[1], found[2]), TEXT)
    text = re.sub(r"(?<=@)(postgres|redis)(?=:)|0\.0\.0\.0", "127.0.0.1", text)
    return yaml.safe_load(re.sub("|".join(ports), lambda found: str(ports[found[0]]), text))["services"]
