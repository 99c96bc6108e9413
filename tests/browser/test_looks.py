"""What a planner would not put in front of a client."""

import itertools
import re

import numpy as np
import pytest
from viewer import LAPTOP, PHONE

PAGES = ["day", "year", "decade", "grid", "overload", "utility", "names", "montecarlo"]
PAGES += ["sweep", "pareto", "compare", "compare-montecarlo"]

# Labels that overlap, or reach out of their chart, or are the result of a slip.
FLAWS = """() => [...document.querySelectorAll(".plot")].flatMap((plot) => {
  const frame = plot.getBoundingClientRect();
  const labels = [...plot.querySelectorAll("svg text")].filter((node) => node.textContent.trim())
    .map((node) => ({ text: node.textContent, box: node.getBoundingClientRect() }));
  const overlap = (a, b) => Math.min(a.right, b.right) - Math.max(a.left, b.left) > 1
    && Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > 3;
  const flaws = labels.flatMap(({ text, box }, i) => [
    ...labels.slice(i + 1).filter((other) => overlap(box, other.box)).map((other) => `${text} on ${other.text}`),
    (box.left < frame.left - 1 || box.right > frame.right + 1 || box.top < frame.top - 1
      || box.bottom > frame.bottom + 1) && `${text} is cut off`,
    /NaN|undefined|null|Infinity/.test(text) && text,
  ]);
  return [...flaws, labels.length < 4 && "is blank"].filter(Boolean).map((flaw) => `${plot.ariaLabel}: ${flaw}`);
})"""

SPILLS = """() => [...document.querySelectorAll(".figures > div, .zoom button")]
  .filter((node) => node.scrollWidth > node.clientWidth).map((node) => node.textContent)"""

AXES = """() => [...document.querySelectorAll(".plot")]
  .map((plot) => echarts.getInstanceByDom(plot).getOption())
  .flatMap(({ xAxis, yAxis }) => [...xAxis, ...yAxis])
  .filter(({ type }) => type !== "category").map(({ name }) => name)"""


@pytest.mark.parametrize("name", PAGES)
def test_labels_are_whole_and_apart_and_axes_have_units(show, name):
    viewer = show(name)
    for width in (PHONE, LAPTOP):
        viewer.resize(width)
        assert viewer.page.evaluate(FLAWS) == []
        assert viewer.page.evaluate("document.documentElement.scrollWidth") <= width
        assert viewer.page.evaluate(SPILLS) == []
    axes = viewer.page.evaluate(AXES)
    assert axes and [axis for axis in axes if not re.search(r"\w \(.+\)", axis)] == []


def test_the_search_for_flaws_finds_one(show):
    page = show("grid").page
    page.evaluate("const t = document.querySelector('svg text'); t.after(t.cloneNode(true))")
    assert any(" on " in flaw for flaw in page.evaluate(FLAWS))
    page.evaluate("document.querySelector('svg text').remove()")


def test_only_what_the_scenario_has_is_shown(show):
    assert show("grid").texts("section h2") == [
        "Power",
        "Prices",
        "Grid",
        "Convergence",
        "Units",
        "Costs",
    ]
    assert list(show("grid").headlines()) == ["Total cost", "Fuel cost"]
    sections = (
        "Power, Wind, Heat, Situation, Stores, Prices, CHP units, Pipes, Convergence, Units, Costs"
    )
    assert ", ".join(show("day").texts("section h2")) == sections


def test_a_technology_has_one_colour_on_every_chart(show):
    def colour(page, title, name):
        return {series["color"] for series in show(page).series(title) if series["name"] == name}

    wind = colour("day", "Power by technology", "Wind")
    assert wind == colour("year", "Wind: forecast, used and curtailed", "Used")
    assert wind == colour("montecarlo", "Wind available", "Median")
    battery = colour("day", "Power by technology", "Batteries")
    assert battery == colour("day", "Situation of each step", "Battery storage")
    assert battery == colour("day", "Battery level", "EES")
    chp = colour("day", "Power by unit", "Gc4 (CHP)")
    assert chp == colour("day", "Heat in DHN2", "Gc4 (CHP)")
    assert len(wind | battery | chp) == 3


# On linear RGB. Machado, Oliveira and Fernandes (2009), at full severity.
VISION = {
    "normal": np.eye(3),
    "protan": [[0.152, 1.053, -0.205], [0.115, 0.786, 0.099], [-0.004, -0.048, 1.052]],
    "deutan": [[0.367, 0.861, -0.228], [0.280, 0.673, 0.047], [-0.012, 0.043, 0.969]],
    "tritan": [[1.256, -0.077, -0.179], [-0.078, 0.931, 0.148], [0.005, 0.691, 0.304]],
}
TO_XYZ = np.array([[0.4124, 0.3576, 0.1805], [0.2126, 0.7152, 0.0722], [0.0193, 0.1192, 0.9505]])


def lab(colour, vision):
    rgb = np.array(list(bytes.fromhex(colour[1:]))) / 255
    linear = np.where(rgb > 0.04045, ((rgb + 0.055) / 1.055) ** 2.4, rgb / 12.92)
    xyz = TO_XYZ @ np.clip(np.array(vision) @ linear, 0, 1) / TO_XYZ.sum(axis=1)
    x, y, z = np.where(xyz > 0.008856, np.cbrt(xyz), 7.787 * xyz + 16 / 116)
    return np.array([116 * y - 16, 500 * (x - y), 200 * (y - z)])


def too_close(colours):
    """Pairs within a CIE76 distance of 15. About 2 can just be noticed."""
    return [
        (name, a, b)
        for name, vision in VISION.items()
        for a, b in itertools.combinations(colours, 2)
        if np.linalg.norm(lab(a, vision) - lab(b, vision)) < 15
    ]


def test_colours_that_share_a_chart_stay_apart_for_the_colour_blind(show):
    colours, others = show("grid").page.evaluate("[COLOURS, NTH]")
    for together in [
        "generator chp wind solar electric_boiler battery exchange unserved dumped loss pump",
        "chp fuel_boiler electric_boiler tank unserved dumped heat_source heat_link",
        "release electric_boiler tank battery",
        "release electric_boiler tank curtailed",
        "wind solar curtailed ink",
    ]:
        assert too_close([colours[name] for name in together.split()]) == []
    assert too_close([*others, colours["ink"]]) == []
    assert [name for name, *_ in too_close(["#d62728", "#2ca02c"])] == ["deutan"]
