import io
from datetime import UTC
from pathlib import Path
from xml.etree import ElementTree

import matplotlib
import numpy as np
import pytest
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from matplotlib.image import imread

import omegaplan
import results
from results.charts import canvas, costs, fonts, gantt
from results.charts.gantt.axis import axis_for
from tests.results.shop import CALENDAR, RUNS


@pytest.mark.usefixtures("shop")
@pytest.mark.parametrize(
    ("kind", "subjects", "words"),
    [
        (
            "gantt",
            [RUNS["monday"]],
            {
                "A",
                "lid",
                "Tue 22 Dec",
                "processing, late",
                "missed due date",
                "break (shortened)",
                "shop: 3 of 6 late; total cost 111, optimal",
            },
        ),
        ("gantt", [RUNS["hard"]], {"M3", "changeover"}),
        ("gantt", ["setups"], {"车削", "takes no time", "setup"}),
        ("moves", [RUNS["monday"], RUNS["tuesday"]], {"changed machine", "box on A", "box on B"}),
        ("cost", ["hard"], {"gap, down to the lower bound"}),
    ],
)
def test_a_chart_shows_the_shop(tmp_path, kind, subjects, words):
    results.plot(tmp_path / "chart.svg", kind, *subjects)
    assert words <= set(ElementTree.parse(tmp_path / "chart.svg").getroot().itertext())


def test_a_chart_of_no_solved_run_calls_nothing_optimal():
    pending = {"instance": "shop", "resource_weight": 1, "status": "pending", "gap": None}
    costs.paint_over_time(over_time := Figure(), "shop", [], UTC)
    costs.paint_tradeoff(tradeoff := Figure(), [pending])
    assert over_time.get_suptitle() == "shop: cost over time, but no run is solved"
    assert tradeoff.get_suptitle() == "shop: the trade-off by resource weight, but no run is solved"


def test_dates_stand_where_their_working_times_do_and_breaks_lie_between():
    job = {"base_time": 20, "due_date": "2026-12-19T12:00"}
    schedule = omegaplan.solve({"start": "2026-12-18T06:00", "calendar": CALENDAR, "jobs": [job]})
    axis, axes = axis_for(schedule), Figure().subplots()
    axis.mark(axes, 0, axis.end, 10)
    ticks = {
        text.get_text(): place for text, place in zip(axes.get_xticklabels(), axes.get_xticks(), strict=True)
    }
    [friday_ends], [monday_opens] = (axis.place(np.array([8.0]), side) for side in ("closing", "opening"))
    assert axis.breaks[:, 0] == pytest.approx([friday_ends, monday_opens])
    assert ticks["06:00\nMon 21 Dec"] == pytest.approx(monday_opens)
    assert 8 == friday_ends < axis.place_due_dates(schedule)[0] < monday_opens


@pytest.mark.parametrize("is_installed", [True, False])
def test_a_letter_comes_from_an_installed_font_or_gets_a_note(monkeypatch, caplog, is_installed):
    has_it = Path(matplotlib.get_data_path(), "fonts/ttf/STIXGeneral.ttf")
    monkeypatch.setattr(fonts, "findSystemFonts", lambda: [str(has_it)] * is_installed)
    canvas.draw(lambda figure: figure.text(0, 0, "の"), "png", narrow=True)
    assert ("no installed font has の" in caplog.text) != is_installed


@pytest.mark.parametrize("machines", [1, 2])
def test_a_job_thinner_than_a_pixel_can_be_seen(machines):
    instance = omegaplan.Instance([{"base_time": 1e-3, "release_date": 500}], machines=machines)
    schedule = omegaplan.evaluate(instance)
    image = imread(
        io.BytesIO(canvas.draw(lambda figure: gantt.paint(figure, instance, schedule), "png", False))
    )
    right_edge = image[:, -100:, :3]
    assert np.isclose(right_edge, to_rgb(canvas.BLUE), atol=0.01).all(axis=2).sum() > 20


@pytest.mark.parametrize(
    ("start", "hours", "marks"),
    [
        ("2026-10-25T01:30", 3, "01:30 02:00 02:30 02:00 02:30 03:00 03:30"),
        ("2026-10-25T00:00", 11, "00:00 02:00 04:00 06:00 08:00 10:00"),
        ("2026-03-29T01:00", 3, "01:00 01:30 03:00 03:30 04:00 04:30 05:00"),
    ],
)
def test_the_hours_are_marked_as_the_clocks_show_them_when_they_change(start, hours, marks):
    calendar = {"timezone": "Europe/Berlin"}
    axis = axis_for(omegaplan.solve({"start": start, "calendar": calendar, "jobs": [{"base_time": hours}]}))
    axis.mark(axes := Figure().subplots(), 0, axis.end, 4)
    assert [text.get_text()[:5] for text in axes.get_xticklabels()] == marks.split()
