import pytest

from omegaplan.model.objective import Term


@pytest.mark.parametrize(
    "header",
    ["BASE_TIME", "baseTime", " Processing  Time (h) ", "Planned duration [hrs]", "p_j", "aₕ", "Duration p"],
)
def test_a_time_goes_by_many_names(desk, header):
    assert desk.times(f"job,{header}\nA,5") == [5]


def test_an_order_that_repeats_never_costs_the_jobs_their_ids(desk):
    assert "'C' repeats" in desk.refusal("Order,Duration\nA,5\nC,3\nC,2")
    assert desk.column("id", "Job,Order,Duration\nx,C,3\ny,C,2") == ["x", "y"]
    assert desk.column("id", "Order,Duration\nC,3\nC,2", attributes=("Order",)) == ["J1", "J2"]


def test_min_in_brackets_is_no_unit_when_it_is_a_bound(desk):
    [job] = desk.instance("workload,cost,Resource (min),Resource (max)\n1,2,3,4").jobs
    assert (job.resource_cost, job.min_resource, job.max_resource) == (2, 3, 4)


def test_a_hat_makes_beta_the_resource_weight(desk):
    instance = desk.instance("time,β,β̂\n1,-0.5,2")
    assert (instance.jobs[0].learning_index, instance.settings.resource_weight) == (-0.5, 2)


def test_a_jobs_weight_and_cost_are_carried_and_said_not_to_count(desk):
    assert desk.column("attributes", "p,w,d,Weights,Cost\n1,2,3,4,5") == [
        {"w": "2", "d": "3", "Weights": "4", "Cost": "5"}
    ]
    assert "takes no account of the given w, d and Weights" in desk.notes


@pytest.mark.parametrize(
    ("header", "field"),
    [
        ("lerning rate", "learning_rate"),
        ("Resource Cots", "resource_cost"),
        ("learning index 2024", "learning_index"),
    ],
)
def test_a_near_miss_is_an_error_until_an_option_settles_it(desk, header, field):
    text = f"time,{header}\n1,0"
    assert f"column B: {header!r} is not a field; did you mean {field}?" in desk.refusal(text)
    assert desk.column("attributes", text, attributes=(header,)) == [{header: "0"}]
    assert desk.column("attributes", text, columns={field: header}) == [None]


@pytest.mark.parametrize(
    "header",
    ["Due Date", "Setup time", "Lead time", "Position", "Resource", "Location", "Distance", "Start time"],
)
def test_a_usual_extra_column_is_no_near_miss(desk, header):
    assert desk.column("attributes", f"time,{header}\n1,x") == [{header: "x"}]


def test_a_misspelt_time_gets_a_suggestion(desk):
    assert "did you mean base_time?" in desk.refusal("job,duartion\nA,1")


def test_two_claims_on_a_field_are_asked_about(desk):
    text = "duration (h),processing time\n1,2"
    assert "could both be base_time" in desk.refusal(text)
    assert desk.times(text, columns={"base_time": "Duration"}) == [1]


@pytest.mark.parametrize(
    ("columns", "expected"), [({"id": "Nr"}, "the headers are 'time'"), ({"base_tim": "x"}, "mean base_time")]
)
def test_a_mapping_that_fits_nothing_is_refused(desk, columns, expected):
    assert expected in desk.refusal("time\n1", columns=columns)


def test_a_part_is_an_id_only_if_it_tells_the_jobs_apart(desk):
    assert desk.column("id", "part,time\n1e3,1\n1.0,2") == ["1e3", "1.0"]
    assert desk.column("id", "part,time\nnut,1\nnut,2") == ["J1", "J2"]


@pytest.mark.parametrize(
    "text",
    [
        "time,objective,positional weight,δ\n1,positional,3,50%\n2,,1,",
        "time;η;truncation\n1;3, 1;0,5\n2;;0,5",
        "truncation: 0.5\nweights,3,1\n\njob,time\nA,1\nB,2",
    ],
)
def test_settings_come_from_columns_or_from_above_the_header(desk, text):
    settings = desk.instance(text).settings
    assert (settings.objective, settings.truncation) == ((Term("positional", weights=(3, 1)),), 0.5)


def test_due_date_costs_in_columns_serve_a_kind_chosen_by_option(desk):
    text = "time,earliness cost,tardiness cost,due date cost\n1,1,2,3"
    instance = desk.instance(text, overrides={"objective": "slack_due_date"})
    assert instance.settings.objective == (Term("slack_due_date", 1, 1, 2, 3),)


def test_a_setting_that_varies_by_job_is_an_error(desk):
    assert "row 3, column B, job J2, field truncation: it differs" in desk.rejection(
        "time,truncation\n1,.5\n1,.6"
    )


def test_a_setup_in_brackets_is_not_the_jobs_time(desk):
    assert desk.times("time (setup),time (run)\n1,30") == [30]
    assert "no header names the jobs' times" in desk.refusal("job,time (setup),run\nA,1,30")


def test_a_jobs_code_wins_over_its_name(desk):
    assert desk.column("id", "job name,job id,time\nShaft,007,1\nShaft,008,2") == ["007", "008"]


def test_a_mapping_of_the_times_that_fits_nothing_is_named(desk):
    assert "--column names 'Efort'" in desk.refusal("job,Effort\nA,1", columns={"base_time": "Efort"})


def test_a_negative_percentage_is_no_learning_index(desk):
    assert "is a negative percentage" in desk.rejection("time,learning rate\n1,-20%")


def test_a_steep_learning_curve_is_remarked_on(desk):
    assert desk.column("learning_curve", "time,learning curve\n1,20%") == [0.2]
    assert "For a cut by that much write 0.8" in desk.notes


@pytest.mark.parametrize(
    ("overrides", "option"), [({}, "--objective total_tardiness"), ({"objective": "makespan"}, "--orders")]
)
def test_the_note_on_unused_columns_keeps_to_a_chosen_objective(desk, overrides, option):
    desk.instance("job,time,due,machine\nA,1,4,L1", overrides=overrides)
    assert f"To use them, give {option}" in desk.notes
