"""A saved fit, applied to job lists."""

import json

import msgspec
import pytest

import omegaplan
from omegaplan.errors import UsageError
from producer.fitting.fitter import fit
from producer.reading import ReadOptions, read

INDEXES = {"A": -0.4, "7": -0.2}


def saved_fit(folder, by="Cell", indexes=INDEXES):
    rows = [f"{name},{max(unit**index, 0.5)}" for name, index in indexes.items() for unit in range(1, 21)]
    (folder / "records.csv").write_text("\n".join([f"{by or 'Cell'},time", *rows, *["New,3"] * bool(by)]))
    fit(folder / "records.csv", by, output=folder / "fit.json")
    return folder / "fit.json"


def applied(source, saved, **options):
    notes = []
    [instance] = read([source], ReadOptions(learning=saved, **options), notes.append)
    return instance, "\n".join(notes)


def indexes(instance):
    return [job.learning_index and round(job.learning_index, 6) for job in instance.jobs]


def test_jobs_without_a_curve_get_their_group_s(tmp_path):
    jobs = tmp_path / "jobs.csv"
    jobs.write_text("job,time,cell,learning_index\n1,5,a,\n2,5,7,\n3,5,A,0\n4,5,Z,\n5,5,New,\n6,5,,\n")
    instance, notes = applied(jobs, saved_fit(tmp_path))
    assert indexes(instance) == [-0.4, -0.2, 0, None, None, None]
    assert instance.settings.truncation == pytest.approx(0.5)
    for note in ("it has no Cell 'Z'", "too few records of Cell 'New'", "jobs with no Cell"):
        assert note in notes


def test_a_default_serves_the_groups_that_the_fit_lacks(tmp_path):
    jobs = [{"base_time": 5, "attributes": {"Cell": cell}} for cell in (7, "Z")]
    instance, _ = applied({"defaults": {"learning_index": -0.1}, "jobs": jobs}, saved_fit(tmp_path))
    assert indexes(instance) == [-0.2, -0.1]


@pytest.mark.parametrize("truncation", [0, 0.7])
def test_a_given_truncation_stays(truncation, tmp_path):
    saved, jobs = saved_fit(tmp_path), [{"base_time": 5}]
    assert applied({"truncation": truncation, "jobs": jobs}, saved)[0].settings.truncation == truncation
    by_option, _ = applied({"jobs": jobs}, saved, overrides={"truncation": truncation})
    assert by_option.settings.truncation == truncation


@pytest.mark.parametrize("objective", ["makespan", "total_tardiness"])
@pytest.mark.parametrize("by", ["Product", "Family", "Machine", "Work center", "Line"])
def test_the_column_may_be_a_field_of_the_job_list(by, objective, tmp_path):
    (tmp_path / "jobs.csv").write_text(f"{by},time,due\nA,5,9\n7,4,9\n")
    instance, _ = applied(tmp_path / "jobs.csv", saved_fit(tmp_path, by), overrides={"objective": objective})
    assert indexes(instance) == [-0.4, -0.2]


def test_one_curve_serves_every_job_even_of_an_instance_in_memory(tmp_path):
    [given] = read([{"jobs": [{"base_time": 8}] * 7}])
    instance, _ = applied(given, saved_fit(tmp_path, None, {"A": -0.4}))
    times = [job.processing_time for job in omegaplan.solve(instance).jobs]
    assert times == pytest.approx([8 * max(unit**-0.4, 0.5) for unit in range(1, 8)])


def test_stored_options_find_the_latest_fit_from_any_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    stored = msgspec.json.encode(ReadOptions(learning="fit.json"))
    monkeypatch.chdir(tmp_path.parent)
    for index in (-0.3, -0.25):
        saved_fit(tmp_path, None, {"A": index})
        [instance] = read([{"jobs": [{"base_time": 8}]}], msgspec.json.decode(stored, type=ReadOptions))
        assert indexes(instance) == [index]


RISING = {"fit_format": 1, "by": None, "truncation": 0, "curves": [{"group": None, "learning_index": 0.2}]}


@pytest.mark.parametrize(
    "content", [b"", b"time\n5\n", b"\xff\xfe", b'{"jobs": []}', json.dumps(RISING).encode()]
)
def test_any_other_file_is_refused(content, tmp_path):
    (tmp_path / "fit.json").write_bytes(content)
    with pytest.raises(UsageError, match="it is not a saved fit"):
        applied({"jobs": [{"base_time": 5}]}, tmp_path / "fit.json")


def test_a_fit_is_not_saved_over_its_records(tmp_path):
    saved_fit(tmp_path)
    with pytest.raises(UsageError, match=r"ends in \.json"):
        fit(tmp_path / "records.csv", output=tmp_path / "records.csv")
