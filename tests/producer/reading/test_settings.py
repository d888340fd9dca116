"""Wherever a setting is typed, it is either used or spoken of."""

import pytest

from omegaplan.model.objective import Term
from tests.producer.reading.saving import workbook

JOBS = [["job", "time"], ["A", 1], ["B", 2]]
ARRANGEMENTS = [
    [["objective", None, "makespan"], ["truncation", None, 0.5]],
    [["objective: makespan"], ["truncation = 0.5"]],
    [["Week 2"], [None, "objective", "makespan"], [None, "truncation", 0.5]],
    [["truncation", 0.5, None, "objective", "makespan"]],
    [["truncation", "objective"], [0.5, "makespan"]],
    [["truncation"], [0.5], ["objective"], ["makespan"]],
]


@pytest.mark.parametrize("rows", ARRANGEMENTS)
@pytest.mark.parametrize("has_own_sheet", [True, False])
def test_settings_are_read_however_they_are_arranged(desk, rows, has_own_sheet):
    sheets = {"Jobs": JOBS, "Settings": rows} if has_own_sheet else {"Jobs": [*rows, [], *JOBS]}
    settings = desk.instance(workbook(sheets)).settings
    assert (settings.objective, settings.truncation) == ((Term("makespan"),), 0.5)


@pytest.mark.parametrize("title", ["trunkation,0.5", "trunkation: 0.5"])
def test_a_misspelt_setting_above_the_header_is_no_title(desk, title):
    assert "did you mean truncation?" in desk.refusal(f"{title}\njob,time\nA,1")


def test_a_setting_with_no_value_above_the_header_is_noted(desk):
    assert desk.instance("truncation,high\njob,time\nA,1").settings.truncation == 0
    assert "row 1, column A: skipped 'truncation'" in desk.notes


@pytest.mark.parametrize(
    ("text", "place"),
    [
        ("job,time\nA,1\n\ntruncation,0.5", "row 4, column A"),
        ("job,time\nA,1\n\nTruncation: 0.5", "row 4, column A"),
        ("job,time,,truncation,0.5\nA,1,,,", "column D"),
        ("job,time,,setting,value\nA,1,,truncation,0.5", "row 2, column D"),
        ("truncation: 0.5\njob,A,B\ntime,1,2", "row 1"),
    ],
)
def test_a_setting_among_the_jobs_is_refused(desk, text, place):
    assert f"{place}: the setting truncation stands among the jobs" in desk.refusal(text)


def test_a_job_may_be_called_like_a_setting(desk):
    assert desk.column("id", "job,time\nδ,1\nε,2") == ["δ", "ε"]
    assert desk.column("id", "job,time\nExperience,1", columns={"id": "job"}) == ["Experience"]
