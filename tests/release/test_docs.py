"""The manual's examples, run as they are written."""

import doctest
import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import omegaplan
from tests.support.backends import on_postgresql, on_sqlite

ROOT = Path(__file__).parents[2]
PAGES = [*ROOT.glob("*.md"), *ROOT.glob("docs/**/*.md")]
ON_A_LAPTOP = [
    "README.md",
    "docs/objectives.md",
    "docs/orders.md",
    "docs/plans.md",
    "docs/reliability.md",
    "docs/words.md",
    "docs/howto/fit-learning.md",
    "docs/howto/learning-and-resources.md",
    "docs/howto/nightly-plan.md",
    "docs/howto/upgrade.md",
    "docs/howto/what-if.md",
]
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", (ROOT / page).read_text(), re.DOTALL | re.MULTILINE)


def follow(page, site, *program_folders):
    shutil.copytree(ROOT / "examples", site.folder / "examples")
    run_steps("".join(blocks(page, "console")), site, *program_folders)


def run_steps(session, site, *program_folders):
    path = os.pathsep.join(map(str, [Path(sys.executable).parent, *program_folders, os.environ["PATH"]]))
    steps = re.split(r"^\$ ", session, flags=re.MULTILINE)[1:]
    assert steps
    for step in steps:
        command, expected = re.split(r"(?<!\\)\n", step, maxsplit=1)
        options = {"cwd": site.folder, "env": site.environment | {"PATH": path}, "timeout": 180}
        done = subprocess.run(command, shell=True, capture_output=True, text=True, **options)
        assert done.returncode == 0, done.stderr
        assert doctest.OutputChecker().check_output(expected, done.stdout, FLAGS), (
            f"$ {command}\n{done.stdout}"
        )


def follow_python(page):
    examples = doctest.DocTestParser().get_doctest("".join(blocks(page, "pycon")), {}, page, page, 0)
    outcome = doctest.DocTestRunner(optionflags=FLAGS).run(examples)
    assert outcome.failed == 0 < outcome.attempted


@pytest.mark.parametrize("page", ON_A_LAPTOP)
def test_commands_on_a_laptop(page, laptop):
    follow(page, laptop)


@on_postgresql
def test_commands_on_several_machines(site, postgres):
    site.worker()
    follow("docs/howto/several-machines.md", site, postgres.programs)


@on_sqlite
def test_python_examples(site, monkeypatch):
    monkeypatch.chdir(ROOT)
    monkeypatch.setenv("OMEGAPLAN_DATABASE_URL", site.database)
    monkeypatch.setenv("OMEGAPLAN_BROKER_URL", site.broker)
    site.worker()
    follow_python("README.md")
    for page in ("python.md", "model.md", "search.md"):
        follow_python(f"docs/{page}")
    follow_python("docs/howto/fit-learning.md")


def test_the_check_in_the_spreadsheets_page(laptop):
    starting, checking = blocks("docs/spreadsheets.md", "console")
    run_steps(starting, laptop)
    listing, check = checking.removeprefix("$ cat week.csv\n").split("$ ")
    (laptop.folder / "week.csv").write_text(listing)
    run_steps("$ " + check.replace("\n", " 2>&1; test $? = 1\n", 1), laptop)


def test_the_instance_in_the_formats_page_gives_the_result_there():
    instance, objective, result = map(json.loads, blocks("docs/formats.md", "json"))
    rounded = json.loads(
        json.dumps(omegaplan.solve(instance).to_dict()), parse_float=lambda text: round(float(text), 9)
    )
    assert rounded == result
    assert omegaplan.solve(instance | {"objective": objective}).jobs[0].due_date is not None


def test_links_between_pages_lead_somewhere():
    for page in PAGES:
        for file, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
            target = page.parent / file if file else page
            assert target.exists(), f"{page.name}: {file}"
            if anchor:
                headings = re.findall(r"^#+ (.*)", target.read_text().lower(), re.MULTILINE)
                assert anchor in [re.sub(r"[^\w-]", "", title.replace(" ", "-")) for title in headings], (
                    f"{page.name}: {anchor}"
                )
