"""What a manager does, in a real browser. The `page` fixture fails on a console error or a request to another host."""

import re
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect

from configurator.models import Job, Rule, Run, Status
from configurator.services.planning import runs
from configurator.services.reports import shelves
from configurator.services.reports.plans import open_plan
from configurator.services.setup import groups
from configurator.tables.problems.files import read_plan
from tests import shops
from tests.plans import PRODUCTS, WALKS, stored, trio

pytestmark = pytest.mark.browser


@pytest.fixture
def visit(page, live_server, url, worker):
    return lambda name, *objects, query="": page.goto(live_server.url + url(name, *objects) + query)


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def follow(page, name):
    page.get_by_role("link", name=name, exact=True).click()


def plotted(page, chart, trace, axis="y"):
    return page.locator(f"{chart}.drawn").evaluate(f"chart => chart.data[{trace}].{axis}")


def test_plan_watch_read_and_download(page, visit, worker, store, owner, campers):
    regulars = groups.update(shops.stock(store), owner, settings={"max_subgroup_size": 2})
    visit("runs")
    follow(page, "New plan")
    page.get_by_label("Group", exact=True).select_option(label="Regulars")
    expect(page.get_by_label("Largest subgroup")).to_have_value("2")
    expect(page.get_by_label("Layout")).to_have_value(str(regulars.layout_id))
    page.get_by_role("button", name="Plan", exact=True).dblclick(delay=30)
    expect(page.get_by_text("Waiting for its turn")).to_be_visible()
    assert Run.objects.count() == 1
    worker.drain()
    expect(page.locator(".sentence")).to_contain_text("than when everyone sees the same shelf")
    page.get_by_text("More", exact=True).click()
    with page.expect_download() as download:
        follow(page, "Download as CSV")
    assert len(read_plan(download.value.path().read_bytes(), "plan.csv")) == 4 * 3


def test_watch_the_live_chart_then_stop_or_cancel(page, visit, campers, owner):
    run = runs.start(campers, campers.layout, owner, runs.RunOptions())
    visit("run", run)
    Run.objects.update(status=Status.RUNNING, stage="Improving", trace=[[1, 70, 120], [2, 90, 100]])
    expect(page.get_by_text("within 10.0% of the best possible")).to_be_visible()
    expect(page.locator("#search .scatterlayer .js-line")).to_have_count(2)
    assert plotted(page, "#search", 0)[:2] == pytest.approx([1.75, 2.25])  # in money, at $0.025 a point
    page.get_by_role("button", name="Stop and keep the best so far").hover()
    page.mouse.down()
    for _ in range(2):  # a slow click, during which the page asks for news
        page.wait_for_event("requestfinished")
    page.mouse.up()
    expect(page.get_by_text("Finishing the best plan so far")).to_be_visible()
    assert Run.objects.get().halt == Job.Halt.STOP
    Run.objects.update(status=Status.QUEUED, halt="")
    press(page, "Cancel")
    expect(page.get_by_text("This run was cancelled")).to_be_visible()
    press(page, "Run again")
    expect(page.get_by_text("Waiting for its turn")).to_be_visible()


def test_by_keyboard_ask_why_pin_plan_again_and_compare(page, visit, worker, run):
    visit("run", run)
    assert page.locator(".shelf-grid a[tabindex='0']").count() == 1
    page.locator(".shelf-grid tr", has_text="Ann").get_by_role("link", name="Lamp").focus()
    page.keyboard.press("ArrowRight")
    page.keyboard.press("Enter")
    drawer = page.get_by_role("dialog")
    expect(drawer).to_contain_text("With Bo adds $0.450, and gains $0.600 in turn")
    page.keyboard.press("Escape")
    expect(page.locator(":focus")).to_contain_text("Tent")
    page.keyboard.press("Enter")
    drawer.get_by_role("button", name="Pin Map instead").press("Enter")
    expect(page.locator(":focus")).to_contain_text("New rule: Pin Map at middle for Ann")
    page.keyboard.press("Tab")
    page.keyboard.press("Enter")
    expect(page.get_by_text("Waiting for its turn")).to_be_visible()
    worker.drain()
    follow(page, "Compare")
    expect(page.locator("#cells tr", has_text="Ann").filter(has_text="middle")).to_contain_text("Map")
    again = Run.objects.get(start=run)
    assert shelves.walk_of(open_plan(again), "ann")[1].views[0].product.code == "map"


def test_a_hide_that_leaves_no_plan_says_why(page, visit, worker, run):
    visit("run-shopper", run)
    page.get_by_label("The store as seen by").select_option(label="Bo")
    page.locator(".facing", has_text="Mug").click()
    press(page, "Pin here")
    expect(page.get_by_role("dialog")).to_contain_text("New rule: Pin Mug")
    page.get_by_label("Whom a pin or a hide is for").select_option(label="For the whole group")
    press(page, "Hide everywhere")
    expect(page.get_by_role("dialog").get_by_role("alert")).to_contain_text("hide Mug")
    assert Rule.objects.get(kind="hide").shopper is None
    failed = runs.again(run, None)
    worker.drain()
    visit("run", failed)
    expect(page.get_by_role("heading", name="No plan exists")).to_be_visible()
    expect(page.locator(".reason")).to_contain_text("pin Mug for Bo")


def test_a_grid_wider_than_the_page_says_so_and_scrolls_by_its_buttons(page, visit, store):
    visit("run", stored(shops.stock(store, products=20, slots=14), None))
    expect(page.locator("#in-view")).to_contain_text(re.compile(r"Slots 1 to \d of 14"))
    press(page, "Scroll on along the walk")
    expect(page.locator("#in-view")).to_contain_text("to 14 of 14")


def test_change_the_conversion_read_the_breakdowns_and_print_the_report(page, visit, run):
    visit("run", run)
    page.get_by_label("Conversion").fill("10")
    page.keyboard.press("Enter")
    expect(page.locator(".figure")).to_contain_text("$4.7")
    follow(page, "Where it earns")
    for by, first in {"Category": "Camp", "Slot": "door", "Shopper": "Ann", "Product": "Tent"}.items():
        follow(page, by)
        expect(page.locator(".chart.drawn")).to_contain_text(first)
    follow(page, "Measures")
    page.locator("#regret").get_by_role("link", name="Cy").click()
    expect(page.get_by_label("The store as seen by")).to_have_value("cy")
    page.get_by_text("More", exact=True).click()
    follow(page, "Printable report")
    expect(page.locator(".flow .chart.drawn")).to_be_visible()
    page.emulate_media(media="print")
    expect(page.get_by_role("navigation")).to_have_count(0)
    expect(page.get_by_role("heading", name="Slot by slot")).to_be_visible()


def test_an_ended_session_leads_to_signing_in_and_not_to_a_form_in_the_drawer(page, visit, run):
    visit("run", run)
    address = page.url
    page.context.clear_cookies()
    page.locator(".shelf-grid td a").first.click()
    expect(page).to_have_url(re.compile(rf"/sign-in/\?next={urlsplit(address).path}$"))


def test_the_slider_recolours_shoppers_who_stay_in_place(page, visit, run):
    visit("run-subgroups", run)
    places = plotted(page, "#diagram", 2)
    assert plotted(page, "#diagram", 2, "text") == ["A", "", "A"]
    page.get_by_label("Along the walk", exact=True).press("ArrowRight")
    expect(page.locator("#at-slot")).to_contain_text("2 shoppers: Ann and Bo")
    expect(page.locator("[data-redraws]")).to_have_count(0)
    assert plotted(page, "#diagram", 2, "text") == ["A", "A", ""]
    assert plotted(page, "#diagram", 2) == places


def test_markup_in_names_stays_text_on_pages_and_in_charts(page, visit, store):
    name = "<a href=x>"
    group = trio(store, [row._replace(name=name, category=name) for row in PRODUCTS], name=name)
    store.shoppers.update(name=name)
    run = stored(group)
    for tab in ("run", "run-shopper", "run-subgroups", "run-measures", "run-report"):
        visit(tab, run)
        expect(page.locator(".chart:not(.drawn)")).to_have_count(0)
        expect(page.locator("main")).to_contain_text(name)
        assert page.locator("a[href=x], svg a").count() == 0
    expect(page.locator(".chart .ytick text").first).to_have_text(name)


def test_a_what_if_draws_its_curve_as_the_plans_arrive(page, visit, worker, run):
    visit("run-what-if", run)
    page.locator(".card", has_text="What if company counted").get_by_role("button").click()
    assert plotted(page, "#curve", 0) == [None] * 5
    worker.drain()
    expect(page.get_by_text("5 of 5 plans finished")).to_be_visible()
    expect(page.locator(".sentence")).to_contain_text("Judged by the store's own assumption")
    expect(page.locator("#curve .point")).to_have_count(10)
    under_store, as_planned = (plotted(page, "#curve", trace) for trace in (0, 1))
    assert under_store[2] == pytest.approx(as_planned[2]) == pytest.approx(max(under_store))
    assert under_store[0] != pytest.approx(as_planned[0])


def test_publish_twice_roll_back_and_delete(page, visit, campers, run):
    second = stored(campers, WALKS | {"cy": "map lamp"})
    for each in (run, second):
        visit("run", each)
        press(page, "Publish")
        expect(page.locator(".byline")).to_contain_text("Published by owner on")
    visit("runs")
    for each in (run, second):
        page.get_by_label(f"Compare plan {each.pk}").check()
    press(page, "Compare two ticked")
    expect(page.locator(".sentence")).to_contain_text(f"(9.5%) more than plan {run.pk}")
    visit("publications")
    press(page, "Roll back")
    expect(page.get_by_text(f"Campers sees plan {run.pk} again")).to_be_visible()
    visit("run", second)
    page.get_by_text("More", exact=True).click()
    press(page, "Delete")
    expect(page.locator("#results tbody tr")).to_have_count(1)
    page.get_by_label("Show").select_option(label="Failed")
    expect(page.get_by_text("No plan matches")).to_be_visible()


def test_a_batch_survives_a_bad_group_which_is_retried_once_mended(page, visit, worker, store, owner, campers):
    regulars = shops.stock(store)
    members = list(regulars.shoppers.all())
    groups.remove_members(regulars, owner, members)
    visit("batches")
    follow(page, "New batch")
    press(page, "Start the batch")
    expect(page.get_by_text("0 of 2 plans finished")).to_be_visible()
    worker.drain()
    expect(page.locator("#results")).to_contain_text("This group has no members yet")
    groups.add_members(regulars, owner, members)
    press(page, "Retry the 1 failed")
    expect(page.get_by_text("Trying 1 plan again")).to_be_visible()
    worker.drain()
    expect(page.get_by_text("2 of 2 plans finished")).to_be_visible()
