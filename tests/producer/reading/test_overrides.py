import msgspec
import pytest

from omegaplan import Instance, UsageError
from omegaplan.model.objective import Term
from producer.reading import ReadOptions, read
from producer.reading.overrides import Overrides

JOBS = [{"base_time": 1}, {"base_time": 2, "learning_index": -0.5}]
COSTS = {"earliness_cost": 1, "tardiness_cost": 2, "due_date_cost": 3}


def overridden(given, **overrides):
    [outcome] = read([given], ReadOptions(overrides=overrides))
    return outcome


@pytest.mark.parametrize("form", [dict, Instance])
def test_an_option_wins_and_the_rest_stays(form):
    instance = overridden(form(jobs=JOBS, truncation=0.5, setup_rate=1), truncation=0, name="new")
    assert (instance.name, instance.settings.truncation, instance.settings.setup_rate) == ("new", 0, 1)


@pytest.mark.parametrize("form", [dict, Instance])
def test_a_parameter_goes_to_the_kind_that_uses_it(form):
    given = form(jobs=JOBS, objective=["makespan", {"kind": "common_due_date", **COSTS}])
    assert overridden(given, tardiness_cost=9).settings.objective == (
        Term("makespan"),
        Term("common_due_date", 1, 1, 9, 3),
    )


def test_a_new_kind_takes_what_it_lacks_from_the_file():
    given = {"jobs": JOBS, "objective": {"kind": "common_due_date", **COSTS}}
    instance = overridden(given, objective="common_due_window", window_cost=4)
    assert instance.settings.objective == (Term("common_due_window", 1, 1, 2, 3, 4),)
    assert given["objective"] == {"kind": "common_due_date", **COSTS}


def test_weights_alone_mean_the_positional_objective():
    assert overridden({"jobs": JOBS}, weights=[3, 1]).settings.objective[0].weights == (3, 1)


def test_a_parameter_that_no_kind_uses_is_not_dropped_in_silence():
    assert "total_completion does not use it" in overridden({"jobs": JOBS}, tardiness_cost=1).error


def test_a_default_wins_over_the_files_default_but_not_over_a_job():
    instance = overridden(
        {"jobs": JOBS, "defaults": {"learning_index": -1}}, defaults={"learning_curve": 0.9}
    )
    assert [(job.learning_curve, job.learning_index) for job in instance.jobs] == [(0.9, None), (None, -0.5)]


@pytest.mark.parametrize(
    ("overrides", "expected"),
    [
        ({"truncation": 2}, "--truncation: 2 is above 1"),
        ({"objective": "makspan"}, "--objective: .* did you mean makespan"),
        ({"objective": "makespan", "weights": [1]}, "--weights: makespan does not use it"),
        ({"due_date_cost": -1}, "--due-date-cost: -1 is not allowed"),
        ({"defaults": {"exponnt": 2}}, "--default exponnt: .* did you mean exponent"),
    ],
)
def test_a_bad_option_is_one_usage_error(overrides, expected):
    with pytest.raises(UsageError, match=expected):
        read([], ReadOptions(overrides=overrides))


def test_options_come_back_from_json():
    options = ReadOptions(overrides={"weights": [1.0]}, sheets=("A",), columns={"id": "Nr"}, decimal=",")
    assert msgspec.json.decode(msgspec.json.encode(options), type=ReadOptions) == options


@pytest.mark.parametrize(
    "options", [{"encoding": "hex"}, {"decimal": ";"}, {"delimiter": "ab"}, {"clock": "h"}]
)
def test_a_bad_reading_option_names_its_flag(options):
    with pytest.raises(UsageError, match=f"--{next(iter(options))}"):
        ReadOptions(**options)


def test_a_label_names_the_source_in_errors():
    [rejected] = read([{"jobs": []}], label="week [truncation=0.5]")
    assert rejected.error.startswith("week [truncation=0.5], field jobs")


def test_a_swept_objective_takes_only_the_parameters_that_it_uses():
    overrides = Overrides(COSTS | {"truncation": 0.5})
    assert overrides.before_sweep({"objective": "makespan", "experience": 2}) == {
        "truncation": 0.5,
        "experience": 2,
    }
    assert overrides.at_point({"objective": "makespan"}) == {"objective": "makespan"}
    assert overrides.at_point({"objective": "slack_due_date"}) == COSTS | {"objective": "slack_due_date"}
