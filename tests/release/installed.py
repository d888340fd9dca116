"""omegaplan as users install it. These download packages, so only `make release-check` runs them."""

import subprocess
import sys
import tomllib
import zipfile
from pathlib import Path

import httpx
import pytest

from tests.support.samples import PAPER
from tests.support.servers import free_port

ROOT = Path(__file__).parents[2]
ORDERS = ROOT / "examples/orders/one_line.csv"
DATED = ["--objective", "total_tardiness", "--start", "2026-12-21 06:00", "--timezone", "Europe/Berlin"]
DATED += ["--shifts", "Mon-Fri 06:00-14:00", "--holidays", "2026-12-24,DE"]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())


def from_wheel(folder):
    subprocess.run([sys.executable, "-m", "pip", "wheel", "-q", "--no-deps", "-w", folder, ROOT], check=True)
    [wheel] = folder.glob("*.whl")
    files = zipfile.ZipFile(wheel).namelist()
    packages = PROJECT["tool"]["hatch"]["build"]["targets"]["wheel"]["packages"]
    assert {f"{package}/py.typed" for package in packages} <= set(files)
    assert not any(file.startswith(("tests", "benchmarks")) or "__pycache__" in file for file in files)
    return [wheel]


def from_wheel_with_oldest_dependencies(folder):
    return from_wheel(folder) + [bound.replace(">=", "==") for bound in PROJECT["project"]["dependencies"]]


def from_git(_):
    return [f"git+{ROOT.as_uri()}", "--constraint", ROOT / "constraints.txt"]


@pytest.mark.parametrize("source", [from_wheel, from_wheel_with_oldest_dependencies, from_git])
def test_the_main_job_the_pages_and_a_migration(source, laptop, postgres, tmp_path_factory):
    folder = tmp_path_factory.mktemp("install")
    subprocess.run([sys.executable, "-m", "venv", folder / "venv"], check=True)
    subprocess.run([folder / "venv/bin/pip", "install", "-q", *source(folder)], check=True)

    def omegaplan(*arguments, **variables):
        return laptop.spawn(arguments[0], [folder / "venv/bin/omegaplan", *arguments], **variables)

    on_postgresql = {"OMEGAPLAN_DATABASE_URL": postgres.new_database()}
    for arguments, variables, words in (
        (["db", "upgrade"], on_postgresql, "was created"),
        (["run", PAPER], on_postgresql, "902.1094"),
        (["template", "jobs.xlsx"], {}, ""),
        (["generate", "--jobs", 3000, "-o", "large.jsonl"], {}, ""),
        (["run", PAPER, "jobs.xlsx", "large.jsonl"], {}, "4 solved"),
        (["verify", 4], {}, "is optimal"),
        (["solve", ORDERS, *DATED], {}, "total cost 48 by search"),
        (["plan", "add", "shop", "jobs.xlsx", "--cron", "0 2 * * *"], {}, "fires next"),
    ):
        command = omegaplan(*arguments, **variables)
        assert (command.wait(300), words in command.log, "Warning" in command.log) == (0, True, False), (
            command.log
        )
    omegaplan("serve", "--port", port := free_port()).wait_for_log("the pages are at")
    for path in (
        "",
        "runs/1",
        "static/style.css",
        "api/charts/gantt?a=1",
        "api/batches/1/export?format=xlsx",
    ):
        assert httpx.get(f"http://127.0.0.1:{port}/{path}", trust_env=False, timeout=90).status_code == 200
