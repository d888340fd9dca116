"""Files in the shapes that other programs and other people give them."""

import pytest

from producer.entries import read_entries
from producer.reading import ReadOptions
from tests.producer.reading.saving import workbook

JOBS = [["job", "duration"], ["A", 4], ["B", 2]]
EXCEL_XML = (
    '<?xml version="1.0"?><Workbook><Worksheet ss:Name="Jobs"><Table>'
    + "".join(
        f'<Row><Cell><Data ss:Type="String">{job}</Data></Cell>'
        f'<Cell ss:Index="3"><Data ss:Type="{kind}">{time}</Data></Cell></Row>'
        for job, kind, time in [("Job", "String", "Time"), ("A", "Number", "4.000"), ("B", "Number", "2")]
    )
    + "</Table></Worksheet></Workbook>"
)


def jobs_in(instance):
    return [(job.id, job.base_time) for job in instance.jobs]


@pytest.mark.parametrize(
    ("name", "text"),
    [
        (
            "a.xls",
            '<meta charset="utf-8"/>\n<table><tr><th>Job<th>Duration<tr><td>A<td>4<tr><td>B<td>2</table>',
        ),
        (
            "a.xls",
            "<html><style>td{}</style><table><tr><td colspan=3>Week&nbsp;2</td></tr>"
            "<tr><td>Site</td><td><b>Job</b></td><td>Run<br>time</td></tr>"
            "<tr><td rowspan=2>North</td><td>A</td><td>4</td></tr><tr><td>B</td><td>2</td></tr></table>",
        ),
        ("a.xls", EXCEL_XML),
        ("a.txt", "job base_time\nA 4\nB 2"),
        ("a.txt", "Week two\n\n  job   time\n    A    4,0 \n    B      2\n"),
        ("a.txt", "Job  Processing time  Note\nA    4                rush job\nB    2                none"),
        ("a.csv", "Work Order,Expected Duration\nA,4\nB,2"),
        ("a.csv", "Job,Operation Type,Processing Time\nA,Cut,4\nB,Drill,2"),
        ("a.csv", "Auftragsnummer;Geplante Dauer\nA;4\nB;2"),
        ("a.csv", "Commande;Durée prévue (heures)\nA;4\nB;2"),
        ("a.csv", "Pedido,Tiempo de proceso\nA,4\nB,2"),
        ("a.csv", "Job,Est. Hours\nA,4\nB,2"),
        ("a.csv", "Ordem,Duração\nA,4\nB,2"),
        ("a.csv", "工单号,加工时间（小时）\nA,4\nB,2小时"),
        ("a.json", '[{"Job": "A", "Duration": 4}, {"Job": "B", "Duration": 2.0}]'),
    ],
)
def test_every_shape_gives_the_same_jobs(desk, name, text):
    assert jobs_in(desk.instance(text, name)) == [("A", 4), ("B", 2)]


@pytest.mark.parametrize("text", ["run time\n1h 30m\n2h", "processing time\n90 min\n2 h"])
def test_a_lone_column_is_not_cut_at_its_spaces(desk, text):
    assert desk.times(text) == [1.5, 2]


def test_a_page_with_no_table_is_refused(desk):
    assert "no table" in desk.refusal("<html><p>Sign in</p></html>", "a.xls")


@pytest.mark.parametrize("delimiter", [" ", None])
@pytest.mark.parametrize("top", ["set-a\n3\n", "3 1\n", "p w d\n", ""])
def test_a_title_and_a_count_above_a_headless_table_are_no_jobs(desk, top, delimiter):
    text = f"{top}4 2 9\n2 1 5\n3 5 7\n"
    assert desk.times(text, header=("base_time", "weight", "due"), delimiter=delimiter) == [4, 2, 3]
    assert ("skipped row" in desk.notes) == bool(top)


def test_a_first_job_of_a_headless_table_is_not_taken_for_a_title(desk):
    assert desk.times("2\n5,x\n7", header=("base_time", "note"), delimiter=",") == [2, 5, 7]
    assert "job A, field base_time" in desk.rejection("A\nB,2", header=("job", "base_time"))


def test_a_header_of_two_rows_is_refused(desk):
    def merge(sheet):
        sheet.merge_range("A1:A2", "Task")

    rows = [[None, "Day"], [None, 1, 2], ["Sand", 0, 2], ["Pack", 1, 0]]
    for content in (workbook({"Plan": rows}, merge), "Task,Hours,\n,1,2\nSand,0,2\nPack,1,0"):
        assert "row 2: the header has two rows" in desk.refusal(content)


def test_a_first_job_that_only_resembles_a_second_header_is_kept(desk):
    assert desk.times("job,time,\n,1,rush\nB,2,") == [1, 2]
    assert desk.times("name,time\nname,1\nB,2", columns={"id": "name"}) == [1, 2]


def test_a_day_beside_an_effort_is_asked_about(desk):
    text = "Task,Day,Effort\nSand,3,1\nPaint,1,8"
    assert "--column base_time='Effort'" in desk.refusal(text)
    assert desk.times(text, columns={"base_time": "Effort"}) == [1, 8]
    assert desk.times("Task,Day\nSand,3") == [3]
    assert "took 'Day' as the times" in desk.notes


@pytest.mark.parametrize("header", ["Hours,Expected duration", "Time,Tiempo", "Duration,Time per unit"])
def test_a_rarer_name_yields_to_a_common_one(desk, header):
    assert desk.times(f"{header}\n1,2") == [1]


def test_another_programs_settings_are_skipped(desk):
    content = workbook({"Jobs": JOBS, "Configuration": [["Name", "Value"], ["Site", "North"]]})
    assert jobs_in(desk.instance(content, sheets=("Jobs",))) == [("A", 4), ("B", 2)]
    assert "sheet Configuration: most of its names are no settings" in desk.notes


@pytest.mark.parametrize("name", ["a.json", "a.jsonl"])
def test_options_explain_the_keys_of_json(desk, name):
    text = '{"jobs":[{"jobId":"A","duration":4,"deadline":9}]}'
    assert "--attribute jobId" in desk.rejection(text, name)
    options = {"columns": {"id": "jobId", "base_time": "duration"}, "attributes": ("deadline",)}
    [job] = desk.instance(text, name, **options).jobs
    assert (job.id, job.base_time, job.attributes) == ("A", 4, {"deadline": 9})


def test_each_remedy_for_a_repeated_id_works(desk):
    text = "job,step,duration\nJ1,a,5\nJ1,b,4\nJ2,a,1"
    assert "--column id='job+step', or give --attribute 'job'" in desk.rejection(text)
    assert desk.column("id", text, columns={"id": "job+step"}) == ["J1/a", "J1/b", "J2/a"]
    assert desk.column("id", text, attributes=("job",)) == ["row 2", "row 3", "row 4"]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Ordem,time\nA,1", False),
        ("Ref,time\nA,1", True),
        ("job,time\nA,1\n,2", True),
        ("Ref,time\nJ2,1", True),
    ],
)
def test_an_entry_says_whether_its_ids_were_made_up(desk, text, expected):
    [entry] = read_entries([desk.save(text)], ReadOptions())
    assert entry.is_numbered == expected


def test_the_note_names_every_column_that_would_change_the_schedule(desk):
    desk.instance(
        "job,duration,arrival_time,machine,predecessor,setup_time,quantity,Colour\nA,4,0,M1,B,3,10,red"
    )
    assert "of the given arrival_time, machine, predecessor, setup_time and quantity." in desk.notes
    assert "To use arrival_time, machine and setup_time, give --orders" in desk.notes
