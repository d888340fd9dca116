"""A planner's work in a real browser."""

import re

from playwright.sync_api import expect
from python_calamine import CalamineWorkbook

import producer
import results
from tests.dashboard.orders import ONE_LINE, OPTIONS
from tests.support.backends import on_sqlite
from tests.support.in_process import solve_queued
from tests.support.samples import fixed
from tests.support.servers import free_port
from tests.support.waiting import PATIENCE

MARKUP = "<img src=x onerror=alert(1)>"


def sign_in(page, process):
    process.wait_for_log("sign-in?code=")
    page.goto(re.search(r"http\S*sign-in\?code=\S+", process.log)[0])


def press(page, name):
    """A button works once its page has loaded its scripts."""
    expect(button := page.get_by_role("button", name=name)).to_be_visible()
    page.wait_for_load_state()
    button.click()


def test_from_an_empty_home_to_a_schedule_a_what_if_and_excel(laptop, page):
    up = laptop.start("up", "--port", free_port(), "--concurrency", 1, OMEGAPLAN_PREFIX="/shop")
    addresses = []
    page.on("request", lambda request: addresses.append(request.url))
    sign_in(page, up)
    home = page.url
    page.get_by_role("link", name="Make your first schedule").click()
    page.get_by_label("Job list").set_input_files(ONE_LINE)
    expect(page.get_by_text("6 jobs ready to solve")).to_be_visible()
    expect(page.get_by_label("Objective")).to_have_value("total_tardiness")
    expect(page.get_by_label("Time zone")).not_to_be_empty()
    expect(page.get_by_label("Meaning of Due date")).to_have_value("due_date")
    expect(page.get_by_label("Meaning of Weight (kg)")).to_have_value("")
    for name in ("start", "timezone", "shifts", "holidays"):
        page.locator(f"[name={name}]").fill(OPTIONS[name])
    page.get_by_role("button", name="Solve").click()

    compiling = 3 * PATIENCE * 1000
    expect(page.locator(".figure").first).to_have_text("Total cost48.00optimal", timeout=compiling)
    expect(page.locator(".lateness")).to_contain_text("4 of 6 jobs are late: SO-5 by 9 h")
    expect(page.get_by_text("Times are in Europe/Berlin")).to_be_visible()
    expect(page.locator(".range")).to_contain_text("Dec 2026")
    page.get_by_label("Gantt chart").press("End")
    expect(page.get_by_label("Job details")).to_contain_text("Tue 29 Dec 2026, 13:30")
    page.get_by_role("link", name="Change this job").click()
    expect(page.get_by_label("Due date")).to_have_value("2027-01-08T23:59")
    page.get_by_label("Pin to position").fill("7")
    page.get_by_role("button", name="Solve and compare").click()
    expect(page.get_by_role("alert")).to_contain_text("job SO-2, field pinned_position")
    page.get_by_label("Pin to position").fill("1")
    page.get_by_role("button", name="Solve and compare").click()

    expect(page.get_by_role("row", name="SO-2 Pinned position – 1")).to_be_visible()
    current, trial = (results.show(run, database=laptop.database) for run in ("one_line", 2))
    assert (current.run.run, trial.schedule.order[0]) == (1, "SO-2")
    expect(page.get_by_text(f"48.00 → {trial.run.total_cost:.2f}").first).to_be_visible()
    page.get_by_role("link", name="one_line, run 1").click()
    with page.expect_download() as download:
        page.get_by_role("link", name="Excel").click()
    with download.value.path().open("rb") as file:
        rows = CalamineWorkbook.from_filelike(file).get_sheet_by_index(0).to_python()
    order = [cell for row in rows for cell in row if re.fullmatch(r"SO-\d", str(cell))]
    assert order == ["SO-5", "SO-1", "SO-6", "SO-4", "SO-3", "SO-2"]
    assert all(address.startswith(home) for address in addresses if address.startswith("http"))
    assert (laptop.home / "token").read_text().strip() not in up.log
    up.terminate()
    up.wait(60)


@on_sqlite
def test_errors_show_at_their_cells_and_markup_stays_text(site, page):
    def drop(rows, header=f"id,Size,{MARKUP}", name=MARKUP):
        file = {"name": f"{name}.csv", "mimeType": "text/csv", "buffer": f"{header}\n{rows}".encode()}
        page.get_by_label("Job list").set_input_files(file)

    def shows_markup_as_text(locator):
        expect(locator).to_contain_text(MARKUP)
        assert page.locator("img[src=x]").count() == 0

    sign_in(page, site.start("serve", "--writable", "--port", free_port()))
    page.get_by_role("link", name="New schedule").click()
    drop("SO-1,3,1,03/04/2027", "id,Hours,Priority,Due", "unclear")
    page.get_by_role("link", name="Priority 1: the lowest").first.click()
    page.get_by_role("link", name="Date order: month first").first.click()
    expect(page.get_by_text("1 job ready to solve")).to_be_visible()
    page.locator("[name=shifts]").fill("late")
    expect(page.get_by_role("alert")).to_contain_text(re.compile("^Shifts: 'late' is not a shift"))
    expect(page.get_by_text("ready to solve")).to_have_count(0)
    page.goto(page.url)
    drop(f"lid,{MARKUP},x\nbox,2,y")
    expect(page.get_by_role("button", name="Solve")).to_be_disabled()
    page.get_by_label("Meaning of Size").select_option("base_time")
    shows_markup_as_text(page.locator("td.faulty"))
    drop(f"{MARKUP},5,{MARKUP}\nbox,2,y")
    expect(page.get_by_text("2 jobs ready to solve")).to_be_visible()
    page.get_by_role("button", name="Solve").click()
    shows_markup_as_text(page.get_by_role("heading", name="Waiting to solve"))
    solve_queued(site)

    shows_markup_as_text(page.locator("#jobs tbody"))
    expect(page.locator(".range")).to_contain_text("to")
    page.get_by_label("Find a job in the chart").fill("onerror")
    shows_markup_as_text(page.get_by_label("Job details"))
    page.get_by_role("link", name="Change this job").click()
    expect(page.get_by_label("Time", exact=True)).to_have_value("5")
    page.go_back()
    press(page, "Delete")
    shows_markup_as_text(page.get_by_role("dialog"))
    page.get_by_role("button", name="Keep it").click()
    assert len(results.batches(database=site.database)) == 1
    page.get_by_role("button", name="Delete").click()
    page.get_by_role("button", name="Delete for good").click()
    expect(page.get_by_text("No batches yet")).to_be_visible()

    producer.add_plan(
        MARKUP, site.write_settled("a.jsonl", [fixed("a", b=1)]), "0 2 * * *", database=site.database
    )
    page.get_by_role("link", name="Plans").click()
    for button, outcome in [("Pause", "paused"), ("Resume", "active"), ("Run now", "Waiting to solve")]:
        press(page, button)
        expect(page.locator("main")).to_contain_text(outcome)
    press(page, "Cancel")
    expect(page.get_by_text("This run was cancelled")).to_be_visible()
    press(page, "Sign out")
    expect(page.get_by_role("link", name="Sign in")).to_be_visible()


@on_sqlite
def test_five_thousand_jobs_can_be_searched_zoomed_sorted_and_read_without_scripts(site, page):
    jobs = [{"id": f"J{number}", "base_time": number, "due_date": 10**7} for number in range(1, 5001)]
    site.submit({"jobs": jobs})
    solve_queued(site)
    with site.serve() as client:
        page.goto(address := str(client.base_url.join("/runs/1")))
    shown, details = page.locator(".range"), page.get_by_label("Job details")
    expect(shown).to_contain_text("0 to")
    page.locator("canvas").hover(position={"x": 300, "y": 42 + 28 * 2 + 14})
    expect(details).to_contain_text("Position3Start3Completion6")
    page.get_by_label("Find a job in the chart").fill("j4999")
    expect(details).to_contain_text("Late by2,497,500")
    expect(shown).to_contain_text(re.compile("^12,"))
    page.get_by_label("Gantt chart").press("ArrowUp")
    expect(details).to_contain_text("J4998")
    page.get_by_role("button", name="Fit").click()
    expect(shown).to_have_text("0 to 12,752,550")
    page.get_by_label("Gantt chart").press("Escape")
    page.get_by_role("button", name="Zoom in").click()
    expect(shown).to_have_text("3,000,600 to 9,501,900")
    page.locator("canvas").drag_to(
        page.locator("canvas"), source_position={"x": 900, "y": 60}, target_position={"x": 100, "y": 60}
    )
    expect(shown).to_have_text("6,251,250 to 12,752,550")

    page.get_by_label("Late only").check()
    expect(page.get_by_text("1 to 200 of 529")).to_be_visible()
    page.get_by_role("link", name="Job", exact=True).click()
    page.locator("[aria-sort=ascending] a").click()
    expect(page.locator("#jobs tbody tr").first).to_contain_text("J5000")

    plain = page.context.browser.new_page(java_script_enabled=False)
    plain.goto(address)
    expect(plain.get_by_alt_text("Gantt chart")).to_be_visible()
    plain.get_by_label("Filter the table").fill("J123")
    plain.get_by_role("button", name="Filter").click()
    expect(plain.locator("#jobs tbody tr")).to_have_count(11)
