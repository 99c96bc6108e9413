// Lays out the contents that the program wrote into the file.

function tableBlock({ title, note, header, rows, word_columns: words, marked }) {
  const row = (cells, tag, className) =>
    element("tr", className, ...cells.map((text, i) => element(tag, i < words ? "words" : "", text)));
  const body = rows.map((cells, i) => row(cells, "td", i === marked ? "marked" : ""));
  const table = element("table", "", element("thead", "", row(header, "th")), element("tbody", "", ...body));
  const scroller = element("div", "scroller", table);
  scroller.tabIndex = 0;
  return element("figure", "table", element("h3", "", title), scroller, note && element("p", "note", note));
}

function headline({ label, value, unit, note }) {
  const amount = element("dd", "", element("b", "", value), ...(unit === "%" ? [" %"] : [element("span", "", unit)]));
  amount.style.setProperty("--length", value.length);
  return element("div", "", element("dt", "", label), amount, note && element("dd", "note", note));
}

function layOut(contents) {
  const { title, subtitle, figures, warnings, sections, sources, made } = contents;
  const hasTime = ({ blocks }) => blocks.some(({ type }) => type === "time");
  const zoom = sections.some(hasTime) && makeZoom(contents.clock);
  const makers = { table: tableBlock, xy: xyChart, time: (block) => timeChart(block, contents, zoom) };
  const parts = sections.map(({ title, blocks }, i) => {
    const made = blocks.map((block) => makers[block.type](block));
    const section = element("section", "", element("h2", "", title), element("div", "blocks", ...made));
    return Object.assign(section, { id: `section-${i + 1}` });
  });
  const links = sections.map(({ title }, i) => Object.assign(element("a", "", title), { href: `#${parts[i].id}` }));
  if (zoom) {
    // The bar stays in sight from the first time chart to the last.
    const [first, last] = [sections.findIndex(hasTime), sections.findLastIndex(hasTime)];
    const hint = element("p", "note hint", "Drag across a chart to zoom in, and double-click to zoom out. Click a legend entry to hide it.");
    parts.splice(first, 0, element("div", "", zoom.bar, hint, ...parts.splice(first, last - first + 1)));
  }
  const list = (items) => element("ul", "", ...items.map((item) => element("li", "", item)));
  document.body.append(
    element("header", "", element("h1", "", title), element("p", "", subtitle)),
    element(
      "main",
      "",
      figures.length > 0 && element("dl", "figures", ...figures.map(headline)),
      warnings.length > 0 && element("aside", "warnings", element("h2", "", "Warnings"), list(warnings)),
      links.length > 2 && element("nav", "", ...links),
      ...parts,
    ),
    element("footer", "", element("p", "", `${made} It shows these results as they were then:`), list(sources)),
  );
  painter.request([]);
}

layOut(JSON.parse(document.getElementById("contents").textContent));
