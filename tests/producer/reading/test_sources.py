import io
import subprocess
import sys
from itertools import count, islice

import pytest

from omegaplan import Instance, UsageError
from producer.reading import read
from tests.producer.reading.saving import workbook

GOOD = '{"jobs": [{"base_time": 1}]}'


def test_a_folder_is_read_in_order_and_what_it_skips_is_noted_once(desk):
    desk.save("time\n1", "b.CSV")
    desk.save(GOOD, "a.json")
    for name in (".hidden.csv", "~$open.xlsx", "readme.txt"):
        desk.save("?", name)
    assert [instance.name for instance in desk.read(desk.folder)] == ["a", "b"]
    assert desk.notes.count(".hidden.csv, readme.txt and ~$open.xlsx") == 1


def test_a_missing_file_is_refused_before_anything_is_given(desk):
    with pytest.raises(UsageError, match=r"gone\.csv: there is no such file"):
        read([desk.save(GOOD, "a.json"), desk.folder / "gone.csv"])


def test_an_empty_folder_is_refused(desk):
    assert "has no job lists" in desk.refusal(desk.folder)


@pytest.mark.parametrize("name", ["a.csv", "a.json", "a.jsonl", "a.xlsx"])
@pytest.mark.parametrize("content", ["", "\ufeff", " \r\n\n"])
def test_an_empty_file_is_refused(desk, name, content):
    assert "it is empty" in desk.refusal(content, name)


@pytest.mark.parametrize(
    "content",
    [GOOD.encode(), b'{\n  "jobs": [{"base_time": 1}]\n}', b"time\n1", workbook({"S": [["time"], [1]]})],
    ids=["jsonl", "json", "csv", "xlsx"],
)
def test_standard_input_shows_its_own_format(monkeypatch, content):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(content)))
    [instance] = read(["-"])
    assert (instance.name, instance.jobs[0].base_time) == ("stdin", 1)


def test_progress_adds_up_to_the_files_size(desk):
    path, steps = desk.save(f"{GOOD}\n" * 5000, "a.jsonl"), []
    assert sum(1 for _ in read([path], progress=steps.append)) == 5000
    assert (sum(steps), len(steps) > 1) == (path.stat().st_size, True)


def test_an_endless_generator_is_read_lazily():
    endless = ({"jobs": [{"base_time": time}]} for time in count())
    assert [instance.jobs[0].base_time for instance in islice(read(endless), 3)] == [0, 1, 2]


def test_values_in_memory_keep_their_order():
    instance = Instance([{"base_time": 1}])
    rejected, same = read([{"name": "bad", "jobs": [{"base_time": -1}]}, instance])
    assert same is instance
    assert (rejected.name, rejected.text) == ("bad", '{"name":"bad","jobs":[{"base_time":-1}]}')


def test_importing_the_reader_loads_nothing_heavy():
    heavy = "{'celery', 'python_calamine', 'scipy', 'sqlalchemy'}"
    script = f"import sys, producer.reading; print(*{heavy} & sys.modules.keys())"
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == ""
