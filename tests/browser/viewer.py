"""A page as a reader meets it."""

import re

import pytest

LAPTOP, PHONE = 1280, 360
# One hour in ten years with far more load than the plants can meet.
PEAK_STEP, PEAK_MW = 54_321, 5000


def number(text):
    """The first number in a text."""
    return float(re.search(r"-?[\d,]+(\.\d+)?", text).group().replace(",", ""))


def assert_rounded(text, value):
    decimals = len(text.split()[0].partition(".")[2])
    assert number(text) == pytest.approx(value, abs=0.5001 * 10**-decimals), text


class Viewer:
    def __init__(self, browser, path, width=LAPTOP):
        self.url, self.faults, self.requests = path.as_uri(), [], []
        # A zone far from any scenario's: the page must not use the reader's.
        self.page = browser.new_page(
            viewport={"width": width, "height": 850}, timezone_id="Pacific/Auckland", offline=True
        )
        self.page.on("console", lambda message: self.faults.append(message.text))
        self.page.on("pageerror", lambda error: self.faults.append(error.stack))
        self.page.on("dialog", lambda dialog: (self.faults.append("dialog"), dialog.dismiss()))
        self.page.on("request", lambda request: self.requests.append(request.url))
        self.page.goto(self.url)
        self.settle()

    def settle(self):
        self.page.evaluate("new Promise((go) => requestAnimationFrame(() => setTimeout(go)))")
        self.page.wait_for_selector("body[aria-busy=false]", timeout=120_000)

    def resize(self, width):
        self.page.set_viewport_size({"width": width, "height": 850})
        self.settle()

    def press(self, label):
        self.page.get_by_role("button", name=label, exact=True).click()
        self.settle()

    def texts(self, selector):
        return self.page.locator(selector).all_text_contents()

    def headlines(self):
        return dict(zip(self.texts(".figures dt"), self.texts(".figures b"), strict=True))

    def figure(self, title):
        heading = self.page.get_by_role("heading", name=title, exact=True, level=3)
        return self.page.locator("figure", has=heading).first

    def table(self, title):
        """A dictionary for each row."""
        header, *rows = self.figure(title).evaluate(
            "(f) => [...f.querySelectorAll('tr')].map((r) => [...r.cells].map((c) => c.textContent))"
        )
        return [dict(zip(header, row, strict=True)) for row in rows]

    def series(self, title):
        """What the chart library was given: each series' name, colour and points."""
        return self.figure(title).evaluate(
            """(figure) => echarts.getInstanceByDom(figure.querySelector(".plot")).getOption().series
                .map(({ name, color, data }) => ({ name, color, points: data.map((p) => p.value ?? p) }))"""
        )

    def values(self, title, name):
        """The y of each point of the series of that name, added up if there are two."""
        found = [series["points"] for series in self.series(title) if series["name"] == name]
        assert found, f"no {name} in {title}"
        return [sum(y for _, y in points) for points in zip(*found, strict=True)]

    def held(self, title, name):
        """The value of each span. The first and last are drawn twice, to reach the edges."""
        return self.values(title, name)[1:-1]

    def spot(self, figure, x, y=None):
        """Where on the screen a point of the chart is; halfway up, without a y."""
        plot = figure.locator(".plot")
        plot.evaluate("(plot) => plot.scrollIntoView({ block: 'center' })")
        left, top = plot.evaluate(
            "(plot, at) => echarts.getInstanceByDom(plot).convertToPixel({ gridIndex: 0 }, at)",
            [x, y or 0],
        )
        box = plot.bounding_box()
        return box["x"] + left, box["y"] + (box["height"] / 2 if y is None else top)

    def hover(self, title, x, y=None):
        """The tooltip's heading, and its cells by row."""
        figure = self.figure(title)
        self.page.mouse.move(*self.spot(figure, x, y))
        figure.locator(".tip").wait_for()
        heading, rows = figure.locator(".tip").evaluate(
            """(tip) => [tip.firstChild.textContent,
                [...tip.querySelectorAll("tr")].map((r) => [...r.cells].map((c) => c.textContent))]"""
        )
        self.page.mouse.move(0, 0)
        figure.locator(".tip").wait_for(state="hidden")
        return heading, {name: cells for name, *cells in rows}
