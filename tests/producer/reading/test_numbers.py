import pytest


def costs(*cells, header="resource cost"):
    return f"time;{header}\n" + "".join(f"1;{cell}\n" for cell in cells)


@pytest.mark.parametrize(
    ("written", "value"),
    [
        ("1,5", 1.5),
        ("0,125", 0.125),
        ("1234,567", 1234.567),
        ("1.234,5", 1234.5),
        ("1,234.5", 1234.5),
        ("1,234,567", 1234567),
        ("1\u202f234,5", 1234.5),
        ("1'234.50", 1234.5),
        ("12,34,567", 1234567),
        ("$ 3.50", 3.5),
        ("3,50\xa0€", 3.5),
        ("CHF 12", 12),
        ("83.3%", 0.833),
        ("1,5E+3", 1500),
        ("+.5", 0.5),
        ("１２", 12),
        ("'7", 7),
        ("-", None),
    ],
)
def test_a_number_is_read_as_it_was_meant(desk, written, value):
    assert desk.column("resource_cost", costs(written)) == [value]


@pytest.mark.parametrize("written", ["−0,25", "–0.25", "(0.25)", "0.25-", "-25%"])
def test_every_minus_is_a_minus(desk, written):
    assert desk.column("learning_index", costs(written, header="β")) == [-0.25]


@pytest.mark.parametrize(
    "written", ["1,23,4", "1 2", "10²", "1½", "2-3", "ca. 5", "n/a", "NaN", "1e999", "1_0", "--1"]
)
def test_what_is_no_number_is_named_by_row_and_column(desk, written):
    assert f"row 3, column B, job J2, field resource_cost: {written!r} is " in desk.rejection(
        costs(1, written)
    )


@pytest.mark.parametrize(("witness", "value"), [("2,5", 1.5), ("2.5", 1500), ("1.000.000", 1.5)])
def test_the_rest_of_the_file_settles_1_500(desk, witness, value):
    assert desk.times(f"time;resource cost\n1,500;{witness}") == [value]


@pytest.mark.parametrize(
    "text", ['job,time\nA,"1,500"', "job;time;code\nA;1,500;2.5", "time\n1,500\n2,5\n2.5"]
)
def test_1_500_is_asked_about_when_nothing_settles_it(desk, text):
    assert "'1,500' could be 1500 or 1.5; give --decimal" in desk.refusal(text)


def test_the_option_settles_1_500(desk):
    assert [desk.times("time\n1,500", decimal=mark) for mark in ".,"] == [[1500], [1.5]]
    assert "--decimal comma" in desk.rejection("time\n1.5", decimal=",")


def test_a_point_between_commas_is_a_decimal_point(desk):
    assert desk.times("job,time\nA,1.125") == [1.125]
    assert "--decimal" in desk.refusal("job;time\nA;1.125")


def test_two_currencies_in_a_column_are_refused(desk):
    assert "another currency" in desk.rejection(costs("€1", "1 EUR", "$1"))


@pytest.mark.parametrize("written", ["50%", "$5"])
def test_a_time_is_no_percentage_and_no_money(desk, written):
    assert "give a plain number" in desk.rejection(f"time\n{written}")


@pytest.mark.parametrize(
    ("header", "written", "index", "curve"),
    [
        ("learning rate", "-0.3", -0.3, None),
        ("learning rate", "0", 0, None),
        ("learning rate", "0.8", None, 0.8),
        ("learning rate", "80%", None, 0.8),
        ("learning rate", "80", None, 0.8),
        ("Learning Rate (%)", "80", None, 0.8),
        ("learning curve %", "80 %", None, 0.8),
    ],
)
def test_a_learning_rate_is_an_index_or_a_curve_by_its_sign(desk, header, written, index, curve):
    [job] = desk.instance(costs(written, header=header)).jobs
    assert (job.learning_index, job.learning_curve) == (index, curve)


def test_a_learning_rate_that_may_be_meant_the_other_way_round_is_noted(desk):
    assert desk.column("learning_curve", costs("20%", header="learning rate")) == [0.2]
    assert "write 0.8" in desk.notes


@pytest.mark.parametrize(
    "written", ["0:10; 2,5:6", "0:10, 2.5:6", "[[0, 10], [2.5, 6]]", "(0, 10); (2.5, 6)"]
)
def test_a_curve_fits_in_one_cell(desk, written):
    assert desk.column("curve", f"curve\tresource cost\n{written}\t1") == [[(0, 10), (2.5, 6)]]
