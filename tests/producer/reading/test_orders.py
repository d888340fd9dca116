"""An order list's columns, and when they count."""

from pathlib import Path

import pytest

from omegaplan import UsageError
from omegaplan.model.machines import Machine
from producer.reading import ReadOptions, read

EXAMPLES = Path(__file__).parents[3] / "examples" / "orders"
LIST = "job,hours,due,priority,machine\nA,1,5,High,L1\nB,2,3,Low,L2"


def test_the_one_line_list_is_read_in_working_hours(desk):
    overrides = {
        "objective": "total_tardiness",
        "start": "2026-12-21 06:00",
        "timezone": "Europe/Berlin",
        "shifts": ["Mon-Fri 06:00-14:00"],
        "holidays": "2026-12-24,2026-12-25",
    }
    instance = desk.instance(EXAMPLES / "one_line.csv", overrides=overrides)
    table = instance.table
    assert table.values[table.fields.index("due_date")].tolist() == [16, 104, 32, 30, 0, 24]
    assert [job.weight for job in instance.jobs] == [4, 1, 2, 8, 2, 1]
    assert instance.jobs[0].attributes == {"Customer": "North yard", "Weight (kg)": "410", "Priority": "High"}
    assert "no account" not in desk.notes


def test_the_three_line_list_multiplies_its_cycle_times_and_names_its_machines(desk):
    instance = desk.instance(EXAMPLES / "three_lines.csv", overrides={"start": "2026-03-02 08:00"})
    assert [job.base_time for job in instance.jobs] == [120, 90, 150, 60, 100, 75]
    assert instance.settings.machines == tuple(map(Machine, ["L1", "L2", "L3"]))
    assert (instance.settings.time_unit, instance.jobs[0].machines) == ("min", ["L1", "L2"])


def test_with_nothing_that_asks_for_them_the_columns_stay_attributes(desk):
    instance = desk.instance(EXAMPLES / "three_lines.csv", overrides={"objective": "makespan"})
    assert (instance.table.fields, instance.settings.machines) == (("base_time",), None)
    assert [job.base_time for job in instance.jobs] == [4, 2, 15, 1, 5, 3]
    assert "give --orders and --start" in desk.notes


@pytest.mark.parametrize(
    ("title", "options"),
    [
        ("", {"orders": True}),
        ("", {"overrides": {"objective": ["makespan", "tardy_jobs"]}}),
        ("", {"overrides": {"effort": 2}}),
        ("", {"overrides": {"defaults": {"weight": 2}}}),
        ("objective: Total tardiness\n", {}),
    ],
)
def test_a_new_objective_or_option_makes_them_fields(desk, title, options):
    job, _ = desk.instance(title + LIST, **options).jobs
    assert (job.due_date, job.weight, job.machines) == (5, 4, ["L1"])


def test_a_title_alone_changes_nothing(desk):
    settings = desk.instance(f"Start: 2026-12-21\nMachines: 3\n{LIST}").settings
    assert (settings.start, settings.machines) == (None, None)


def test_a_column_option_makes_only_that_column_a_field(desk):
    job, _ = desk.instance(LIST, columns={"weight": "priority"}).jobs
    assert (job.due_date, job.weight) == (None, 4)
    assert desk.column("due_date", LIST, orders=True, attributes=("due",)) == [None, None]


@pytest.mark.parametrize(
    "header",
    [
        "Job,Duration,Deadline,Ready time,Weight,Work centre,Set-up time,Product family",
        "j,p,d,r,w,machine,setup,family",
        "Auftrag,Dauer,Liefertermin,Freigabe,Gewichtung,Maschine,Rüstzeit,Familie",
        "Commande,Durée,Échéance,Date de disponibilité,Pondération,Poste de travail,Temps de réglage,Famille",
        "Pedido,Duración,Fecha de entrega,Fecha de liberación,Peso,Máquina,Tiempo de preparación,Familia",
        "Ordem,Duração,Prazo,Data de liberação,Peso,Máquina,Tempo de preparação,Família",
        "订单号,加工时间,交货期,到达时间,权重,机器,准备时间,产品族",
    ],
)
def test_the_columns_go_by_many_names(desk, header):
    [job] = desk.instance(f"{header}\nA,1,9,2,3,L1,4,red", orders=True).jobs
    assert (job.id, job.base_time, job.due_date, job.release_date, job.weight) == ("A", 1, 9, 2, 3)
    assert (job.machines, job.setup_time, job.family, job.attributes) == (["L1"], 4, "red", None)


@pytest.mark.parametrize(
    "header",
    [
        "Reference,Quantity,Work Center,Expected Duration,Deadline",
        "name,product_qty,workcenter_id,duration_expected,date_deadline",
        "ID,For Quantity,Workstation,Operation Time,Customer Due Date",
        "ID,Qty To Manufacture,Workstation,Expected Time Required (In Mins),Expected Delivery Date",
    ],
)
def test_odoo_and_erpnext_give_whole_times_in_minutes(desk, header):
    instance = desk.instance(f"{header}\nMO/1,5,Drill 1,90,2026-12-22", overrides={"start": "2026-12-21"})
    [job] = instance.jobs
    assert (job.id, job.base_time, job.machines, job.due_date) == ("MO/1", 90, ["Drill 1"], "2026-12-22")
    assert instance.settings.time_unit == "min"


@pytest.mark.parametrize(("header", "cell"), [("Weight (kg)", "4"), ("Gewicht [t]", "4"), ("Weight", "4 kg")])
def test_a_mass_is_no_weight(desk, header, cell):
    assert desk.column("weight", f"time,{header}\n1,{cell}", orders=True) == [None]


def test_a_weight_that_may_be_a_mass_is_settled_by_its_neighbours_or_asked_about(desk):
    assert desk.column("weight", "time,Weight,Weight UOM\n1,410,kg", orders=True) == [None]
    text = "time,Weight,Priority\n1,410,High"
    assert "--attribute 'Weight' if it is a mass" in desk.refusal(text, orders=True)
    assert desk.column("weight", text, orders=True, attributes=("Weight",)) == [4]
    assert desk.column("weight", text, orders=True, attributes=("Priority",)) == [410]


def test_a_row_of_units_can_say_that_a_weight_is_a_mass(desk):
    assert desk.column("weight", "job,time,weight\n,,kg\nA,1,4", orders=True) == [None]


def test_a_misspelt_order_column_is_refused_only_where_it_would_count(desk):
    assert "did you mean priority?" in desk.refusal("time,Priorty\n1,High", orders=True)
    assert desk.column("attributes", "time,Priorty\n1,High") == [{"Priorty": "High"}]


@pytest.mark.parametrize(
    ("cells", "options", "expected"),
    [
        ("low,Normal,HIGH,Critical", {"orders": True}, [1, 2, 4, 8]),
        ("niedrig,moyenne,alta,紧急", {"orders": True}, [1, 2, 4, 8]),
        ("1 - Urgent,Low (4)", {"orders": True}, [8, 1]),
        ("A+,A,High", {"priorities": {"a+": 9, "A": 5}}, [9, 5, 4]),
        ("1,P2,5", {"priority_one": "highest"}, [5, 4, 1]),
        ("1,2,5", {"priority_one": "lowest"}, [1, 2, 5]),
        ("0,1", {"priority_one": "lowest"}, [1, 2]),
        ("1,2", {"priorities": {"1": 10, "2": 3}}, [10, 3]),
    ],
)
def test_a_priority_becomes_a_weight(desk, cells, options, expected):
    text = "time,priority\n" + "".join(f"1,{cell}\n" for cell in cells.split(","))
    assert desk.column("weight", text, **options) == expected


def test_an_unclear_priority_names_its_option(desk):
    assert "--priority-one highest" in desk.refusal("time,priority\n1,2", orders=True)
    assert "--priorities 'Soon=4'" in desk.rejection("time,priority\n1,Soon", orders=True)


@pytest.mark.parametrize(
    ("cell", "expected"),
    [
        *(
            (cell, ["L1", "L2"])
            for cell in ("L1, L2", "L1/L2", "L1 L2", "L1 or L2", "['L1', 'L2']", "L1;l1;L2")
        ),
        ("Line A or B", ["Line A", "Line B"]),
        ("L1:1.5, L2", {"L1": 1.5, "L2": 1}),
        ("L1 and L2", ["L1", "L2"]),
        ("Cut and Bend", ["Cut and Bend"]),
        ("any", None),
    ],
)
def test_a_job_lists_its_machines(desk, cell, expected):
    assert desk.column("machines", f'time,machines\n1,"{cell}"', orders=True) == [expected]


def test_given_machines_settle_the_spelling(desk):
    assert desk.column("machines", "time,machine\n1,2", overrides={"machines": 3}) == [["M2"]]
    assert desk.column("machines", "time,machine\n1,saw/a", overrides={"machines": '["Saw/A"]'}) == [
        ["Saw/A"]
    ]
    assert "row 2, column B" in desk.rejection("time,machine\n1,L3", overrides={"machines": "L1,L2"})


def test_a_family_has_one_spelling(desk):
    text = "time,family\n1,Steel\n1,STEEL"
    assert desk.column("family", text, orders=True) == ["Steel", "Steel"]
    assert desk.column("family", text, overrides={"changeovers": '{"a": {"steel": 1}}'}) == ["steel", "steel"]


def test_the_number_of_an_orders_line_is_no_machine(desk):
    assert desk.column("machines", "time,line\n1,10\n1,20", orders=True) == [None, None]


@pytest.mark.parametrize("header", ["Time per unit", "Minutes per piece", "Run time (min/pc)", "Stückzeit"])
def test_a_time_per_unit_is_multiplied(desk, header):
    assert desk.times(f"Qty,{header}\n30 pcs,4", orders=True) == [120]


def test_another_time_is_multiplied_only_by_option(desk):
    assert desk.times("Qty,time\n30,4", orders=True) == [4]
    assert "--per-unit" in desk.notes
    assert desk.times("Qty,time\n30,4", per_unit=True) == [120]
    assert "row 3, column A" in desk.rejection("Qty,time\n30,4\n,4", per_unit=True)
    assert "needs a quantity" in desk.refusal("time\n4", per_unit=True)


@pytest.mark.parametrize(("header", "unit"), [("time (min)", "min"), ("time", None), ("time (weeks)", None)])
def test_an_instance_keeps_the_unit_of_its_times(desk, header, unit):
    assert desk.instance(f"{header}\n4").settings.time_unit == unit


def test_defaults_and_holidays_are_typed_as_in_a_cell(desk):
    overrides = {"start": "21.12.2026", "holidays": ["24.12.2026..26.12.2026, de-by"]}
    instance = desk.instance("time\n1", overrides=overrides | {"defaults": {"due_date": "28.12.2026"}})
    assert instance.settings.calendar.holidays == ("2026-12-24", "2026-12-25", "2026-12-26", "DE-BY")
    assert instance.jobs[0].due_date == "2026-12-28"


@pytest.mark.parametrize(
    "overrides",
    [
        *({"start": "soon"}, {"start": "01/02/2027"}, {"timezone": "Berlin"}, {"shifts": ["Mon-Fri"]}),
        *({"holidays": "Christmas"}, {"machines": "0"}, {"changeovers": "long"}, {"effort": 0}),
    ],
)
def test_a_bad_option_is_refused_by_its_name(overrides):
    with pytest.raises(UsageError, match=f"^--{next(iter(overrides))}: "):
        read([], ReadOptions(overrides=overrides))
