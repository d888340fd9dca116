"""The `fit` command's JSON and chart. Its words are checked by the how-to."""

import json
from pathlib import Path

from typer.testing import CliRunner

from cli.main import build_app

RECORDS = Path(__file__).parents[2] / "examples/learning/records.csv"


def test_json_rows_are_the_saved_curves_and_the_chart_names_each(tmp_path):
    records, saved, chart = tmp_path / "records.csv", tmp_path / "fit.json", tmp_path / "fit.svg"
    records.write_text(RECORDS.read_text().replace("Pump", "$<b>$"))
    arguments = ["fit", records, "--by", "product", "--json", "-o", saved, "--plot", chart]
    done = CliRunner().invoke(build_app(), list(map(str, arguments)), catch_exceptions=False)
    rows = [json.loads(line) for line in done.stdout.splitlines()]
    assert rows == json.loads(saved.read_text())["curves"]
    assert [(row["group"], row["count"]) for row in rows] == [("Gearbox", 40), ("$<b>$", 24), ("Winch", 2)]
    for field in ("first_time", "learning_index", "learning_curve", "truncation"):
        low, high = rows[0][f"{field}_interval"]
        assert low < rows[0][field] < high
        assert rows[2][field] is None
    for text in ("Gearbox: an 81% curve", "$&lt;b&gt;$: a 91% curve"):
        assert text in chart.read_text()
