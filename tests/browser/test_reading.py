"""Finding one's way on a phone, and reading without scripts."""

import pytest
from viewer import LAPTOP, PHONE, Viewer, assert_rounded


def assert_totals(viewer, system, first_day, days):
    dates = system.time.dt.tz_convert("Europe/Berlin").dt.strftime("%Y-%m-%d")
    own = system[dates.isin(dates[dates >= first_day].unique()[:days])]
    labels = [
        text.split(value)[0].strip()
        for text, value in zip(
            viewer.texts(".totals li"), viewer.texts(".totals strong"), strict=True
        )
    ]
    totals = dict(zip(labels, viewer.texts(".totals strong"), strict=True))
    assert_rounded(totals["Total cost"], own.total_cost.sum())
    assert_rounded(totals["Load"], own.load_mw.sum())
    assert_rounded(
        totals["Curtailment rate"], 100 * own.wind_curtailed_mw.sum() / own.wind_available_mw.sum()
    )
    return len(own)


def test_a_week_is_reached_by_its_date_and_kept_over_a_reload(site, browser):
    viewer, system = Viewer(browser, site.page("year"), 390), site.log("year", "system")
    viewer.page.get_by_label("Go to a date").fill("2018-03-12")
    assert viewer.texts(".zoom output") == ["12 Mar – 18 Mar 2018"]
    assert assert_totals(viewer, system, "2018-03-12", 7) == 168
    viewer.press("Next")
    viewer.press("Costs")
    viewer.page.reload()
    viewer.settle()
    assert viewer.texts(".zoom output") == ["19 Mar – 25 Mar 2018"]
    # The clocks go forward on its last day.
    assert assert_totals(viewer, system, "2018-03-19", 7) == 167
    viewer.press("Month")
    viewer.press("Previous")
    assert assert_totals(viewer, system, "2018-02-01", 28) == 672
    assert viewer.faults == []
    viewer.page.close()


def test_a_drag_over_an_axis_does_not_zoom(show):
    viewer = show("day")
    figure = viewer.figure("Power by technology")
    viewer.spot(figure, 0)
    box, mouse = figure.locator(".plot").bounding_box(), viewer.page.mouse
    for x, y, zooms in [(300, box["height"] - 35, False), (20, 100, False), (300, 100, True)]:
        mouse.move(box["x"] + x, box["y"] + y)
        mouse.down()
        mouse.move(box["x"] + 600, box["y"] + y)
        mouse.up()
        assert (viewer.texts(".zoom output") != ["15 Jan 2021"]) == zooms
    viewer.press("All")


@pytest.mark.parametrize("width", [PHONE, LAPTOP])
@pytest.mark.parametrize(
    ("name", "title"), [("day", "Power by unit"), ("sweep", "Total cost against wind curtailed")]
)
def test_a_tooltip_fits_the_screen_and_leaves_the_chart_in_view(show, name, title, width):
    viewer = show(name)
    viewer.resize(width)
    figure = viewer.figure(title)
    x, y = viewer.series(title)[0]["points"][3]
    viewer.page.mouse.move(*viewer.spot(figure, x, y))
    figure.locator(".tip").wait_for()
    tip, plot = (
        figure.locator(".tip").locator("..").bounding_box(),
        figure.locator(".plot").bounding_box(),
    )
    viewer.page.mouse.move(0, 0)
    viewer.resize(LAPTOP)
    assert tip["x"] >= 0 and tip["x"] + tip["width"] <= width
    assert tip["y"] >= 0 and tip["y"] + tip["height"] <= 850
    shared = min(tip["y"] + tip["height"], plot["y"] + plot["height"]) - max(tip["y"], plot["y"])
    assert max(shared, 0) * tip["width"] < 0.3 * plot["width"] * plot["height"]


def test_a_wide_table_keeps_its_first_column(show):
    viewer = show("sweep")
    viewer.resize(PHONE)
    scroller = viewer.figure("Totals of each variant").locator(".scroller")
    assert scroller.evaluate("(node) => (node.scrollLeft = 1e6, node.scrollLeft)") > PHONE
    assert scroller.locator("td").first.bounding_box()["x"] == pytest.approx(
        scroller.bounding_box()["x"], abs=1
    )
    viewer.resize(LAPTOP)


@pytest.mark.parametrize("name", ["names", "montecarlo", "sweep", "pareto", "compare"])
def test_without_scripts_the_title_figures_and_tables_show(show, site, browser, name):
    plain = browser.new_page(java_script_enabled=False, offline=True)
    plain.goto(site.page(name).as_uri())
    for selector in ["h1", ".figures b", ".warnings li", ".scroller td"]:
        assert plain.locator(f"{selector}:visible").all_text_contents() == show(name).texts(
            selector
        )
    assert plain.locator(".figures b").count() and plain.locator(".scroller td").count()
    assert "The charts need JavaScript" in plain.locator("main").inner_text()
    assert plain.locator("section:visible").count() == plain.locator("section:has(table)").count()
    plain.close()
