"""Names from a scenario stay text."""

import pytest

TITLE = "</title><script>alert(1)</script> &amp;"

# Brings up the tooltip of every series of every chart, and returns their text.
TIPS = """() => [...document.querySelectorAll(".plot")].flatMap((plot) => {
  const view = echarts.getInstanceByDom(plot);
  return view.getOption().series.map((series, seriesIndex) => {
    if (series.name) view.dispatchAction({ type: "showTip", seriesIndex, dataIndex: 0 });
    return plot.querySelector(".tip")?.textContent ?? "";
  });
}).join(" ")"""

IN_A_RUN = [
    "<script> (wind)",
    "</script><!-- (wind)",
    "=1+1 (battery)",
    "<img src=x onerror=alert(3)> (CHP)",
    "{b|{c}} $& (tank)",
    "Heat in <svg onload=alert(2)>",
    "<em>far (consumer, 1.5 km)",
    "<i>line",
    "<b>a",
]


@pytest.mark.parametrize(
    ("page", "on_page", "in_tips"),
    [
        ("names", [*IN_A_RUN, "<s>pipe", "unserved heat in network <svg onload"], IN_A_RUN),
        ("names-montecarlo", [TITLE], ["Median"]),
        ("names-compare", [TITLE], ["names-montecarlo"]),
        ("names-sweep", ["<script>", "Battery =1+1 capacity (MWh)"], ["<script>", "=1+1"]),
    ],
)
def test_names_are_shown_as_written_and_make_no_elements(show, page, on_page, in_tips):
    viewer = show(page)
    text = viewer.page.locator("body").inner_text()
    assert [name for name in on_page if name not in text] == []
    tips = viewer.page.evaluate(TIPS)
    assert [name for name in in_tips if name not in tips] == []
    assert viewer.page.locator("script").count() == 3
    assert viewer.page.locator("img, i, u, s, em, [onload], b:not(.figures b)").count() == 0


def test_the_title_and_labels_within_charts(show):
    assert show("names").page.title() == TITLE
    assert {"<script>", "=1+1"} <= set(show("names-sweep").texts("svg text"))
