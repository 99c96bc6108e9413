"""Pages as PDF, by the place and the pixels of their text."""

import re
from collections import Counter

import pypdfium2
import pytest

MARGIN_PT = 12 / 25.4 * 72
SCALE = 2


def visible_text(viewer, paper):
    """Of each sheet: the characters that lie within the margins and have ink where they are."""
    viewer.page.evaluate(
        "[...document.querySelectorAll('.scroller'), window].forEach((n) => n.scrollTo(1e6, 1e6))"
    )
    sheets = []
    for sheet in pypdfium2.PdfDocument(viewer.page.pdf(format=paper)):
        (width, height), text = sheet.get_size(), sheet.get_textpage()
        pixels = sheet.render(scale=SCALE, grayscale=True).to_numpy()
        seen = ""
        for place in range(text.count_chars()):
            letter = chr(pypdfium2.raw.FPDFText_GetUnicode(text, place))
            left, bottom, right, top = text.get_charbox(place)
            rows = slice(int((height - top) * SCALE), int((height - bottom) * SCALE) + 1)
            box = pixels[rows, int(left * SCALE) : int(right * SCALE) + 1]
            is_seen = right < width - MARGIN_PT + 1 and box.size > 0 and box.min() < 200
            seen += letter if is_seen or not letter.isdigit() else "#"
        sheets.append(seen)
    return sheets


def numbers_lost(viewer, paper):
    def numbers(texts):
        return Counter(re.findall(r"\d[\d,.]*\d|\d", " ".join(texts)))

    wanted = numbers(viewer.texts(".scroller td:not(.words)"))
    assert wanted
    # Charts and cards repeat the tables' numbers, and must not stand in for them.
    others = "header, footer, .figures, .warnings, .totals, .note, h3, .legend, svg"
    style = viewer.page.add_style_tag(content=f"{others} {{ visibility: hidden }}")
    seen = numbers(visible_text(viewer, paper))
    style.evaluate("(node) => node.remove()")
    return wanted - seen


@pytest.mark.parametrize("paper", ["A4", "Letter"])
@pytest.mark.parametrize("name", ["compare-many", "montecarlo", "sweep", "overload"])
def test_every_cell_is_on_paper_after_scrolling(show, name, paper):
    assert not numbers_lost(show(name), paper)


@pytest.mark.parametrize(
    "fault",
    [
        ".scroller table { width: 900px !important }",
        (
            ".scroller { position: relative } .scroller::after { content: ''; position: absolute;"
            " inset: auto 0 0; height: 40px; background: #f5f6f8; print-color-adjust: exact }"
        ),
    ],
)
def test_a_cell_that_is_cut_off_or_covered_is_found(show, fault):
    viewer = show("montecarlo")
    style = viewer.page.add_style_tag(
        content=f"@media print {{ .scroller {{ overflow: clip }} {fault} }}"
    )
    assert numbers_lost(viewer, "A4")
    style.evaluate("(node) => node.remove()")


def test_each_sheet_of_a_zoomed_print_names_its_period(show):
    viewer = show("overload")
    viewer.press("+")
    sheets = [sheet for sheet in visible_text(viewer, "A4") if "Time (UTC+08:00)" in sheet]
    viewer.press("All")
    assert len(sheets) > 2
    assert all("Showing 15 Jan 2021 06:00 – 18:00" in sheet for sheet in sheets)
