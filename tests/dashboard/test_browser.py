import pytest
from playwright.sync_api import expect

from tests.dashboard.test_web import PAGES
from tests.support.backends import on_sqlite
from tests.support.samples import fixed


@on_sqlite
def test_a_planner_goes_from_the_list_to_a_run_to_a_comparison_and_a_download(site, page):
    with site.serve() as client:
        page.goto(str(client.base_url))
    expect(page.get_by_text("No batches yet")).to_be_visible()
    site.submit(fixed("shop", lid=5, box=2))
    site.submit([fixed("shop", lid=1, box=2), fixed("broken", lid=-1)])
    expect(page.get_by_text("-1 is negative")).to_be_visible()
    site.worker()
    expect(page.get_by_text("done", exact=True)).to_have_count(2)

    page.get_by_role("link", name="Batch 2").click()
    page.get_by_role("link", name="shop").click()
    expect(page.get_by_role("heading", level=1)).to_contain_text("shop")
    page.get_by_label("Find a job in the chart").fill("box")
    expect(page.get_by_label("Job details")).to_contain_text("Position2Start1Completion3")

    page.get_by_role("link", name="History", exact=True).click()
    page.get_by_label("Name holds").fill("SHO")
    page.get_by_role("button", name="Search").click()
    expect(page.get_by_role("link", name="broken")).to_have_count(0)
    page.get_by_label("Pick run 1").check()
    page.get_by_label("Pick run 2").check()
    page.get_by_role("button", name="Compare two picked runs").click()
    expect(page.get_by_text("9.00 → 4.00").first).to_be_visible()
    expect(page.get_by_role("row", name="lid Base time 5 1")).to_be_visible()

    page.get_by_role("link", name="shop, run 2").click()
    with page.expect_download() as download:
        page.get_by_role("link", name="CSV").click()
    assert download.value.suggested_filename == "run-2.csv"
    assert download.value.path().read_text().splitlines()[1].startswith("2,2,shop,1,lid,")


@pytest.mark.parametrize("archive", ["sqlite"], indirect=True)
def test_every_page_fits_a_phone_and_draws_its_charts(client, page):
    page.set_viewport_size({"width": 375, "height": 700})
    for path in PAGES:
        page.goto(str(client.base_url.join(path)))
        assert page.evaluate("document.documentElement.scrollWidth") == 375, path
        assert page.evaluate("[...document.images].every(image => image.naturalWidth)"), path


@pytest.mark.parametrize("archive", ["sqlite"], indirect=True)
def test_the_hours_are_marked_as_the_clocks_show_them_when_they_change(client, page):
    page.goto(str(client.base_url))
    labels = """async ([start, hours, step]) => {
        const { axisFor } = await import("/static/gantt/axis.js");
        const from = Date.parse(start) / 1000;
        const ticks = axisFor("Europe/Berlin").ticks(from, from + hours * 3600, step * 60);
        return ticks.map(({ label }) => label).join(" ");
    }"""
    for view, marks in [
        (("2026-10-25T01:30+02:00", 2.5, 0.5), "01:30 02:00 02:30 02:00 02:30 03:00"),
        (("2026-10-25T02:30+02:00", 0.75, 0.25), "02:30 02:45 02:00 02:15"),
        (("2026-10-25T00:00+02:00", 7, 2), "00:00 02:00 04:00 06:00"),
        (("2026-03-29T01:00+01:00", 1.5, 0.5), "01:00 01:30 03:00 03:30"),
    ]:
        assert page.evaluate(labels, list(view)) == marks
