// The totals of the period in view, for each run.

function periodTotals(zoom, contents) {
  const heading = element("h3");
  const cells = [];
  const runs = contents.period_totals.map(({ name, totals }) => {
    const items = totals.map((total) => {
      const value = element("strong");
      cells.push({ ...total, values: unpack(total), value });
      return element("li", "", `${total.label} `, value, ` ${total.unit}`);
    });
    return element("ul", "", name && element("li", "run", name), ...items);
  });
  zoom.follow(() => {
    heading.textContent = `Totals for ${zoom.period()}`;
    const steps = zoom.to - zoom.from;
    for (const { values, factor, value } of cells) {
      const [{ mean }] = gather(contents, values, { from: zoom.from, to: zoom.to, steps, count: 1 });
      value.textContent = rounded(values.whole ? mean : mean * steps * factor);
    }
  });
  return runs.length > 0 && element("div", "totals", heading, ...runs);
}
