import json

import pytest

from omegaplan import Instance
from producer.reading import ReadOptions, Rejected, read

GOOD = '{"jobs": [{"base_time": 1}]}'


@pytest.mark.parametrize("name", ["jobs.json", "jobs.jsonl"])
@pytest.mark.parametrize(
    ("job", "expected"),
    [
        ('"base_time": NaN', "field base_time: NaN is not allowed"),
        ('"base_time": -Infinity', "field base_time: -inf is not allowed"),
        ('"base_time": 1e999', "field base_time: inf is not allowed"),
        (f'"base_time": {"9" * 5000}', "field base_time: inf is not allowed"),
        ('"base_time": -1', "field base_time: -1 is negative"),
        ('"base_time": "5"', "field base_time: '5' is not a number; write it as a number"),
        ('"base_time": true', "field base_time: True is not a number"),
        ('"base_tme": 1', "field base_tme: a job has no such field; did you mean base_time?"),
        ('"base_time": 1, "base_time": 2', "field base_time: it is given twice"),
        ('"base_time": null, "base_time": 2', "field base_time: it is given twice"),
        ('"base_time": 1, "attributes": {"a": 1, "a": 2}', "field a: it is given twice"),
        ('"base_time": 1, "time_function": "abs"', "field time_function: it takes a Python function"),
    ],
    ids=lambda value: value[:30],
)
def test_a_bad_value_is_named_by_file_line_job_and_field(desk, name, job, expected):
    text = f'{{"jobs": [{{"base_time": 1}}, {{"id": "B", {job}}}]}}'
    assert desk.rejection(f"\n{text}", name).startswith(f"{name}, line 2, job B, {expected}")


def test_a_broken_line_keeps_its_text_and_spoils_no_other(desk):
    first, broken, last = desk.read(f'{GOOD}\n\n{{"jobs": [\n{GOOD}', "day.jsonl")
    assert (first.name, broken.name, last.name) == ("day:1", "day:2", "day:3")
    assert "line 3: the JSON ends too soon" in broken.error
    assert broken.text == '{"jobs": ['
    assert isinstance(last, Instance)


def test_a_repeated_key_is_caught_after_sound_lines_of_the_same_outline(desk):
    line = '{"jobs": [{"base_time": 1, "attributes": {"a1": 1, "a%d": 2}}]}\n'
    assert [type(outcome) for outcome in desk.read(line % 2 + line % 1, "a.jsonl")] == [Instance, Rejected]


def test_nulls_and_colons_are_not_taken_for_repeats(desk):
    assert desk.column("id", '{"name": null, "jobs": [{"id": "a:\\u003a", "base_time": 1}]}', "a.json") == [
        "a::"
    ]


def test_a_fault_in_a_list_is_traced_to_its_own_line(desk):
    text = json.dumps(
        [json.loads(GOOD), {"name": "é", "jobs": [{"base_time": 1}, {"base_time": -2}]}], indent=1
    )
    _, rejected = desk.read(text, "list.json")
    line = next(number for number, line in enumerate(text.splitlines(), 1) if "-2" in line)
    assert (rejected.name, json.loads(rejected.text)["name"]) == ("é", "é")
    assert f"list.json, instance 2, line {line}, job J2" in rejected.error


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ('{\n"jobs": [1,]}', "remove the comma"),
        ("{\n// jobs\n}", "JSON has no comments"),
        ("{\n'jobs': []}", "straight double quotes"),
        ('{\n"jobs": [', "ends too soon"),
    ],
)
def test_a_json_file_that_does_not_parse_is_refused_with_its_line(desk, text, expected):
    refusal = desk.refusal(text, "a.json")
    assert refusal.startswith("a.json, line 2: ")
    assert expected in refusal


@pytest.mark.parametrize("name", ["a.json", "a.jsonl", "a.txt"])
@pytest.mark.parametrize("text", [f"{GOOD}\n{GOOD}", f"[{GOOD}, {GOOD}]", f"[\n{GOOD},\n{GOOD}\n]"])
def test_what_a_file_plainly_holds_wins_over_its_name(desk, name, text):
    assert [instance.name for instance in desk.read(text, name) if len(instance)] == ["a:1", "a:2"]


def test_a_rejection_can_be_stored_whatever_was_in_the_file(desk):
    line = json.dumps({"name": "\0\ud800" + "n" * 900, "jobs": [{"id": "\0"}]})
    for rejected in desk.read(f"{line}\n{{\0x".encode(), "a.jsonl"):
        assert len(rejected.name) <= 500
        assert b"\0" not in (rejected.name + rejected.error + rejected.text).encode()


def test_line_numbers_hold_when_a_chunk_ends_inside_a_line_end(desk):
    padded = GOOD.ljust((1 << 16) - 1)
    assert "line 2," in desk.read(f'{padded}\r\n{{"jobs": []}}', "a.jsonl")[1].error


@pytest.mark.parametrize("overrides", [{}, {"defaults": {"learning_curve": 0.9, "weight": 2}}])
def test_a_line_means_the_same_whatever_fields_the_lines_before_it_had(tmp_path, overrides):
    jobs = [
        {"base_time": 1},
        {"base_time": 2, "id": "lid"},
        {"curve": [[0, 4], [1, 2]], "resource_cost": 1, "workload": None},
        {"base_time": "no number"},
        {"base_time": 3, "due_date": 5, "family": "red", "attributes": {"weight": 7}},
        {"base_time": 4, "colour": "red"},
    ]
    documents = [{"name": "one", "jobs": [job, {"base_time": 9}]} for job in jobs for _ in range(2)] * 2
    (tmp_path / "all.jsonl").write_text("\n".join(map(json.dumps, documents)))

    def meanings(sources):
        outcomes = read(sources, ReadOptions(overrides=overrides))
        return [each.to_dict() if isinstance(each, Instance) else None for each in outcomes]

    expected = meanings(documents)
    assert expected.count(None) == 8
    assert meanings([tmp_path / "all.jsonl"]) == expected
