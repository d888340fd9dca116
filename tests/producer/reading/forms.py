"""Random instances, and random ways for people to save them."""

import csv
import io
import json

from tests.producer.reading.saving import workbook

HEADERS = {
    "instance": ["instance", "Scenario"],
    "id": ["id", "Job", "job code", "Task ID"],
    "base_time": ["base_time", "Processing Time (h)", "duration [hours]", "a_h"],
    "compression": ["compression", "Compression rate"],
    "workload": ["workload", "wh"],
    "exponent": ["exponent", "θ"],
    "resource_cost": ["resource_cost", "Resource Cost (€)", "g"],
    "min_resource": ["min_resource", "u min", "Minimum resource"],
    "max_resource": ["maxResource", "umax"],
    "learning_index": ["learning index", "β", "learning rate"],
    "learning_curve": ["learning curve", "Learning Rate"],
    "truncation": ["truncation", "δ"],
    "Customer": ["Customer"],
}
IDS = ["A", "B", "a", "p", "007", "1e3", "1,50", "Düse", "a;b", 'the "big" one', "x|y", "=1+1", "NA", "12:30"]


def random_instances(random):
    learning = random.choice(["learning_index", "learning_curve"])
    return [
        {
            "name": name,
            "truncation": random.choice([0.5, 0.625]),
            "jobs": [_job(random, job_id, learning) for job_id in random.sample(IDS, random.randint(1, 6))],
        }
        for name in random.sample(["line-a", "Fräse", "2"], random.randint(1, 3))
    ]


def _job(random, job_id, learning):
    job = {"id": job_id, "base_time": random.choice([random.randint(8, 99) / 4, random.randint(900, 9000)])}
    model = random.choice(
        [{}, {"compression": 0.25}, {"workload": random.randint(1, 9999) / 8, "exponent": 2}]
    )
    if model:
        job |= model | {
            "resource_cost": random.randint(1, 500_000) / 100,
            "min_resource": 1,
            "max_resource": 4.5,
        }
    share = random.randint(700, 1000) / 1000
    job[learning] = share if learning == "learning_curve" else round(share - 1.1, 3)
    return job | random.choice(
        [{}, {"attributes": {"Customer": random.choice(["North, Ltd", "Süd", "0042"])}}]
    )


def saved(random, instances):
    """A file's name, and its content."""
    kind = random.choice(["csv", "csv", "csv", "xlsx", "json", "jsonl"])
    if kind == "xlsx":
        sheets = {"Notes": [["Ask Ada"]], "Empty": [], "Jobs": _rows(random, instances, is_workbook=True)}
        return "jobs.xlsx", workbook(dict(random.sample(list(sheets.items()), 3)))
    if kind == "csv":
        delimiter, text = random.choice(",;\t|"), io.StringIO()
        text.write(random.choice(["", "", f"sep={delimiter}\n"]))
        quoting = random.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
        writer = csv.writer(text, delimiter=delimiter, quoting=quoting, lineterminator="\n")
        writer.writerows(_rows(random, instances, is_workbook=False))
        return "jobs.csv", _encoded(random, text.getvalue())
    if kind == "json":
        return "jobs.json", _encoded(random, json.dumps(instances, indent=random.choice([None, 2])))
    return "jobs.jsonl", _encoded(
        random, "\n".join(json.dumps(each, ensure_ascii=False) for each in instances)
    )


def _encoded(random, text):
    text = text.replace("\n", random.choice(["\n", "\r\n", "\r"]))
    try:
        return text.encode(random.choice(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252", "cp1252"]))
    except UnicodeEncodeError:
        return text.encode()


def _rows(random, instances, is_workbook):
    records = [
        {"instance": each["name"], "truncation": each["truncation"], **job, **job.get("attributes", {})}
        for each in instances
        for job in each["jobs"]
    ]
    fields = [field for field in HEADERS if any(field in record for record in records)]
    random.shuffle(fields)
    header = {field: random.choice(HEADERS[field]) for field in fields}
    mark, has_unit = random.choice(".,"), header["base_time"][-1] in ")]"
    if random.random() < 0.3:
        records.append({"id": "Total", "base_time": sum(record["base_time"] for record in records)})

    def cell(field, value):
        if isinstance(value, str):
            return value
        if field == "truncation":  # always text, so that the file shows its decimal mark
            return f"{value}".replace(".", mark)
        if field == "base_time" and has_unit and random.random() < 0.4:
            minutes = round(value * 60)
            forms = [f"{minutes // 60}:{minutes % 60:02}", f"{minutes} min"]
            return random.choice(forms + [(value / 24, "[h]:mm")] * is_workbook)
        if is_workbook and random.random() < 0.7:
            return (value, "0.0%") if field == "learning_curve" else value
        return _number(random, field, value, mark)

    lines = [[header[field] for field in fields]]
    lines += [[cell(field, record.get(field, "")) for field in fields] for record in records]
    if random.random() < 0.3:
        lines = [list(line) for line in zip(*lines, strict=True)]
    gap = random.randrange(len(lines[0]) + 1)
    if random.random() < 0.3:
        lines = [[*line[:gap], "", *line[gap:]] for line in lines]
    for _ in range(random.randrange(3)):
        lines.insert(random.randrange(len(lines) + 1), random.choice([[], [""] * len(lines[0])]))
    return random.choice([[], [["Plan, week 2; final"], []]]) + lines


def _number(random, field, value, mark):
    if field == "learning_curve" and random.random() < 0.5:
        return f"{value * 100:.1f}%".replace(".", mark)
    separator = random.choice(["", "\xa0", "'", "," if mark == "." else "."])
    text = f"{value:,}".translate({ord(","): separator, ord("."): mark, ord("-"): random.choice("-−")})
    return random.choice(["{}", "€{}", "{} €"]).format(text) if field == "resource_cost" else text
