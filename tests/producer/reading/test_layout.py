import pytest


@pytest.mark.parametrize(
    "text",
    [
        "job|time\nA|1\nB|2",
        "job, time\nA, 1\nB, 2",
        '"job" , "time"\n"A" , "1"\n"B" , "2"',
        "sep=~\njob~time\nA~1\nB~2",
        "Plan, week 2; final\nExported,2024-01-31\nTime,10:30\n\njob,time\nA,1\nB,2",
        ";;\n;job;;time;\n;A;;1;\n;;\n \n;B;;2;\n;;",
        "job,time\nA,1\njob,time\nB,2",
        "job,time\nA,1\n# checked\nB,2\n\nSource: the planning office",
        "| job | time |\n|---|---|\n| A | 1 |\n| B | 2 |",
        ",time\nA,1\nB,2",
        "job,p\nA,1\nB,2",
        "job,a\nA,1\nB,2",
        "job,A,B\np,1,2",
        "job,A,B\ntime,1,2",
        "Plan\n\n,A,B\nduration,1,2",
        "job,A,B,Total\ntime,1,2,3",
        'job,time\n="A",1\n\u200bB\xa0,2\0\0',
    ],
)
def test_every_layout_gives_the_same_jobs(desk, text):
    jobs = desk.instance(text).jobs
    assert [(job.id, job.base_time, job.attributes) for job in jobs] == [("A", 1, None), ("B", 2, None)]


def test_a_lone_column_may_have_decimal_commas(desk):
    assert desk.times("time\n1,5\n2,5") == [1.5, 2.5]


def test_jobs_called_a_and_b_are_not_taken_for_symbols(desk):
    assert "no header names the jobs' times" in desk.refusal("Job,Effort\nA,5\nB,6")


@pytest.mark.parametrize("text", ["job,time\nA,1,5\nB,2,5", "job,time,note\nA,2,\nB,1,5,\nC,3,"])
def test_an_unquoted_decimal_comma_is_refused(desk, text):
    assert "put quotes around" in desk.refusal(text)


@pytest.mark.parametrize("text", ['job,time,note\nA,1,"open\nB,2,x', 'job,time,note\nA,1,"\nB,2,"\nC,3,'])
def test_a_stray_quote_swallows_no_jobs(desk, text):
    assert desk.refusal(text).startswith("jobs.csv, row 2: a quote is not closed")


def test_a_quoted_cell_may_hold_line_ends(desk):
    assert desk.column("attributes", 'time,note\n1,"a, b\nc"') == [{"note": "a, b\nc"}]


@pytest.mark.parametrize("row", ["Total,,3", "SUMME:,,", ",Grand total,3", ",,3", "Total of week 2,,3"])
def test_a_closing_total_is_skipped_with_a_note(desk, row):
    assert desk.times(f"job,customer,time\nA,x,1\nB,y,2\n{row}") == [1, 2]
    assert "skipped row 4, as a total" in desk.notes


@pytest.mark.parametrize("rows", ["Total,,7\nC,,3", "C,Total,3", "Total recall,,7"])
def test_a_job_that_only_sounds_like_a_total_is_kept(desk, rows):
    assert len(desk.instance(f"job,customer,time\nA,x,1\nB,y,2\n{rows}")) == 3 + rows.count("\n")


def test_each_instance_may_have_its_subtotal(desk):
    text = "instance,job,time\nx,A,1\n,Subtotal,1\ny,A,2\n,B,4\n,Subtotal,6\nTotal,,7"
    assert [(instance.name, len(instance)) for instance in desk.read(text)] == [("x", 1), ("y", 2)]


def test_an_invalid_instance_spoils_no_other_in_the_table(desk):
    first, second = desk.read("instance,time\nx,1\ny,oops\nx,2")
    assert (len(first), second.name, second.text) == (2, "y", None)
    assert "row 3, column B" in second.error


def test_a_job_without_a_time_is_not_dropped(desk):
    assert "row 3, column B, job B, field base_time: the job has no time" in desk.rejection(
        "job,time\nA,1\nB,"
    )


def test_a_fault_in_a_transposed_table_names_its_own_row_and_column(desk):
    assert "row 2, column C, job B" in desk.rejection("job,A,B\ntime,1,-2")


def test_a_header_alone_is_refused(desk):
    assert "a header but no jobs" in desk.refusal("job,time\n")


@pytest.mark.parametrize("rows", ["All jobs,7", "Insgesamt,7", "Total,7\nCount,3\nMax,4"])
def test_a_summary_goes_by_many_names(desk, rows):
    assert desk.times(f"job,time\nA,1\nB,2\nC,4\n{rows}") == [1, 2, 4]
    assert "as a total" in desk.notes


@pytest.mark.parametrize("job", ["Max", "Paint all"])
def test_a_last_job_that_equals_the_sum_is_kept_with_a_note(desk, job):
    assert desk.times(f"job,time\nA,1\nB,2\nC,4\n{job},7") == [1, 2, 4, 7]
    assert "kept row 5, though it equals the sum" in desk.notes


def test_a_row_of_units_need_not_give_one_for_the_times(desk):
    assert desk.times("job,time,β,resource cost\n,-,,$\nA,1,0,2") == [1]
    assert "skipped row 2, as the columns' units" in desk.notes


def test_a_first_job_called_like_a_unit_is_not_dropped(desk):
    assert "job S, field base_time: the job has no time" in desk.rejection("job,time\nS,\nM,1")


def test_a_total_may_stand_on_top(desk):
    assert desk.times("job,time\nTotal,12\nA,5\nB,7") == [5, 7]
    assert "skipped row 2, as a total" in desk.notes


def test_a_job_with_the_words_of_a_header_is_not_taken_for_one(desk):
    assert desk.times("Nr,duration,kind,paid by\n1,5,tool,piece\n2,6,part,hours\n3,7,tool,piece") == [5, 6, 7]
    assert "among 'job', 'Effort' and 'note'" in desk.refusal("job,Effort,note\nA,1,x\nB,2,time\nC,3,4")


def test_a_header_may_have_a_year_among_its_names(desk):
    assert desk.column("attributes", "Plan\njob,time,2024\nA,1,x") == [{"2024": "x"}]
