// A chart over time. Where several steps share a span, layers show its mean, so that areas are
// energies, and a line has a band from the span's lowest step to its highest, so that no peak is lost.

const TIME_TICKS = {
  year: "{yyyy}",
  month: "{MMM}",
  day: "{d} {MMM}",
  hour: "{HH}:{mm}",
  minute: "{HH}:{mm}",
  second: "{HH}:{mm}:{ss}",
  millisecond: "",
};

function timeEntries(block) {
  const shapes = { above: "area", below: "area", dashed: "dashed", dotted: "dotted", band_low: "area faint" };
  return block.series
    .map((series, i) => ({
      name: series.name,
      style: series.style,
      colour: colourOf(series.colour),
      shape: shapes[series.style] ?? strokeOf(series.colour),
      packed: series.style === "band_low" ? [series, block.series[i + 1]] : [series],
    }))
    .filter(({ style }) => style !== "band_high");
}

// What draws one entry. `spans` has a list for each of its packed series; `at` lays a list out in time.
function timeSeries({ name, style, colour, shape }, [spans, upper], id, { at, isGathered, isInFan }) {
  const step = style === "level" && !isGathered ? false : "middle";
  const points = (list, key) => at(list.map((span) => span[key]), step);
  const plain = { type: "line", name, step, symbol: "none", silent: true, color: colour };
  const range = isGathered ? band(`${id} range`, points(spans, "min"), points(upper ?? spans, "max"), colour, colour === COLOURS.ink ? 0.07 : 0.14, { step, z: 1 }) : [];
  if (upper) return [...range, ...band(id, points(spans, "mean"), points(upper, "mean"), colour, 0.3, { step })];
  if (style === "above" || style === "below") {
    const areaStyle = { opacity: 1 };
    return [{ ...plain, stack: style, stackStrategy: "all", lineStyle: { width: 0 }, areaStyle, data: points(spans, "mean") }];
  }
  const lineStyle = { width: spans.length > 100 ? 1.1 : 1.8, type: shape };
  // The level after a run of one step is a point, not a line.
  const symbol = !step && spans.length === 1 ? "circle" : "none";
  const line = { ...plain, z: 4, symbol, lineStyle, data: points(spans, "mean") };
  return isInFan ? [line] : [...range, line];
}

function timeChart(block, contents, zoom) {
  const { clock } = contents;
  const rangeKey = element("span", "range", swatch({ colour: "#e6e7e8", shape: "area" }), "Lowest to highest step");
  rangeKey.hidden = true;
  const chart = makeChart(block, timeEntries(block), (shown, width) => {
    const cut = spansOver(contents, zoom, Math.max(width / 3, 170), Math.max(width / 7, 60));
    const isGathered = cut.steps > 1;
    const start = (place) => (cut.first + place) * cut.steps;
    const gathered = shown.map((entry) => {
      entry.values ??= entry.packed.map(unpack);
      return entry.values.map((values) => gather(contents, values, cut));
    });
    // A mean is held across its span. A level belongs to the end of its step.
    const at = (values, isHeld) => {
      const inner = values.map((value, i) => [zoom.timeOf(start(i + (isHeld ? 0.5 : 1))), value]);
      if (!isHeld) return inner;
      return [[zoom.timeOf(start(0)), values[0]], ...inner, [zoom.timeOf(start(cut.count)), values.at(-1)]];
    };
    const describe = ([{ axisValue }]) => {
      const place = Math.min(Math.max(Math.ceil(zoom.stepAt(axisValue) / cut.steps) - 1 - cut.first, 0), cut.count - 1);
      const rows = shown.map((entry, i) => {
        const [span, upper] = gathered[i].map((spans) => spans[place]);
        const range = `${number(span.min)} to ${number((upper ?? span).max)}`;
        const hasTwin = shown.some((other) => other !== entry && other.name === entry.name);
        const name = entry.name + ((hasTwin && { above: ", discharge", below: ", charge" }[entry.style]) || "");
        const value = number(span.mean) + (upper ? ` to ${number(upper.mean)}` : "");
        return [entry, name, value, ...(isGathered ? [range] : [])];
      });
      const heading = period(zoom.timeOf(start(place)), zoom.timeOf(Math.min(start(place + 1), clock.steps)));
      return { heading, rows: [[null, block.unit, ...(isGathered ? ["mean", "range"] : [])], ...rows] };
    };
    const isInFan = shown.some(({ style }) => style === "band_low");
    rangeKey.hidden = !isGathered || shown.every(({ style }) => style === "above" || style === "below");
    const resolution = `; means of ${duration(cut.steps * clock.step_s)}`;
    return {
      grid: { left: 52, right: 14, top: 30, bottom: 44 },
      tooltip: tooltip("axis", describe),
      xAxis: {
        type: "time",
        min: zoom.timeOf(zoom.from),
        max: zoom.timeOf(zoom.to),
        name: `Time (${zoneName(clock.offset_s)})${isGathered ? resolution : ""}`,
        nameLocation: "middle",
        nameGap: 28,
        nameTextStyle: { color: MUTED },
        splitNumber: Math.max(3, Math.floor(width / 110)),
        minInterval: clock.step_s * 1000,
        axisLine: { onZero: false, lineStyle: { color: "#aab0b8" } },
        axisLabel: { color: MUTED, hideOverlap: true, textMargin: [0, 6], formatter: TIME_TICKS },
      },
      yAxis: yAxis(`${block.quantity} (${block.unit})`, {
        scale: block.floating,
        splitNumber: 4,
        ...(block.unit === "%" && { max: ({ max }) => (max > 90 && max < 100.01 ? 100 : null) }),
        ...(block.quantity === "Share of time" && { max: 100, interval: 50 }),
      }),
      series: shown.flatMap((entry, i) => timeSeries(entry, gathered[i], `band ${i}`, { at, isGathered, isInFan })),
    };
  });
  chart.figure.classList.toggle("low", block.quantity === "Share of time");
  chart.figure.classList.toggle("tall", block.series.length > 4 && block.series[0].style === "above");
  chart.figure.querySelector(".legend").append(rangeKey);
  zoom.attach(chart);
  return chart.figure;
}
