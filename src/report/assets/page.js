// Draws the charts into the places that the file has for them, and adds what needs a script.

function addCharts(contents) {
  const { sections } = contents;
  const parts = [...document.querySelectorAll("main > section")];
  const hasTime = ({ blocks }) => blocks.some(({ type }) => type === "time");
  const zoom = sections.some(hasTime) && makeZoom(contents);
  const makers = { map: mapBlock, xy: xyChart, time: (block) => timeChart(block, contents, zoom) };
  sections.forEach(({ blocks }, i) => {
    const places = [...parts[i].querySelector(".blocks").children];
    blocks.forEach((block, j) => block.type !== "table" && places[j].replaceWith(makers[block.type](block)));
    parts[i].hidden = false;
  });
  // The address holds the zoom, so a link must leave it alone.
  const links = sections.map(({ title }, i) => button(title, "Go to this section", () => parts[i].scrollIntoView()));
  document.querySelector("nav").replaceWith(links.length > 2 ? element("nav", "", ...links) : "");
  if (zoom) {
    // The bar stays in sight from the first time chart to the last.
    const timed = parts.slice(sections.findIndex(hasTime), sections.findLastIndex(hasTime) + 1);
    const hint = element("p", "note hint", "Drag across a chart to zoom in, and double-click to zoom out. Click a legend entry to hide it, or a time to go there.");
    const frame = element("div", "", zoomBar(zoom, contents), periodTotals(zoom, contents), hint);
    zoom.follow(() => document.body.classList.toggle("zoomed", !zoom.isWhole()));
    timed[0].before(frame);
    frame.append(...timed);
  }
  painter.request([]);
}

addCharts(JSON.parse(document.getElementById("contents").textContent));
