// Tooltips. They are made of elements: given a string, the library would read it as markup.

// Beside the pointer where the chart is wide. Otherwise outside the chart, which a tooltip would hide.
function tooltipPlace(plot, [x, y], [width, height]) {
  const frame = plot.getBoundingClientRect();
  const within = (value, least, most) => Math.max(Math.min(value, most), least);
  const ceiling = Math.max(document.querySelector(".zoom")?.getBoundingClientRect().bottom ?? 0, 0);
  const [top, bottom] = [(ceiling < frame.top ? ceiling : 0) - frame.top, innerHeight - frame.top - height - 4];
  if (width < 0.42 * frame.width) {
    return [x < frame.width / 2 ? x + 24 : x - 24 - width, within(within(y - height / 2, 0, frame.height - height), -frame.top, bottom)];
  }
  const isBelow = bottom >= frame.height || bottom - frame.height >= -height - top;
  return [within(x - width / 2, 0, frame.width - width), within(isBelow ? frame.height : -height, -frame.top, bottom)];
}

// `describe` gives a heading, and rows of a legend entry or null, a name and values.
function tooltip(trigger, describe) {
  const formatter = (found) => {
    const { heading, rows } = describe(found);
    const lines = rows.map(([entry, name, ...values]) => {
      const head = element("th", "", entry && swatch(entry), name);
      if (values.length === 0) head.colSpan = 3;
      return element("tr", "", head, ...values.map((value) => element("td", "", value)));
    });
    return element("div", "tip", element("strong", "", heading), element("table", "", ...lines));
  };
  const position = (pointer, _found, node, _box, { contentSize }) => tooltipPlace(node.closest(".plot"), pointer, contentSize);
  return { trigger, formatter, position, transitionDuration: 0, borderColor: "#d5d8dc", padding: 8 };
}
