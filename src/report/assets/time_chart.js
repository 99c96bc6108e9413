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

// After the clocks change, the axis' own time is an hour off. Where that can be seen, each tick is given its true time.
function timeTicks(zoom, { step_s }) {
  if (!zoom.calendar.changesWithin(zoom.from, zoom.to) || (zoom.to - zoom.from) * step_s > 10 * DAY_S) return TIME_TICKS;
  return (time) => {
    const local = zoom.calendar.localOf(zoom.stepAt(time));
    const [day, hour] = [dayFormat.format(local).slice(0, -5), new Date(local).toISOString().slice(11, 16)];
    return hour === "00:00" ? day : time % (DAY_S * 1000) === 0 ? `${day} ${hour}` : hour;
  };
}

// The extremes of the whole run. Their times lead to them.
function peakList({ series, unit }, zoom, { clock }) {
  const around = Math.max(DAY_S / clock.step_s, 12);
  const items = series.filter(({ peaks }) => peaks.length > 0).map(({ name, peaks }) => {
    const parts = peaks.flatMap(({ which, value, step, time }, i) => [
      ` ${which} ${number(value)} on `,
      element("span", "", button(time, "Show this time", () => zoom.show(step - around / 2, around)), i + 1 < peaks.length ? ";" : "."),
    ]);
    return element("li", "", `${name}:`, ...parts);
  });
  return items.length > 0 ? element("ul", "peaks note", element("li", "", `In the whole run, when first reached (${unit}):`), ...items) : "";
}

// A strip for each entry, the first on top, with its name above it.
function laneAxis(block, shown, width) {
  const formatter = (top) => shown[shown.length - top]?.name ?? "";
  const axisLabel = { color: COLOURS.ink, inside: true, verticalAlign: "top", margin: 2, padding: [3, 0, 0, 0], width: width - 80, overflow: "truncate", formatter };
  return yAxis(`${block.quantity} (${block.unit})`, { min: 0, max: Math.max(shown.length, 1), interval: 1, axisLabel });
}

function timeEntries(block) {
  const shapes = { above: "area", below: "area", dashed: "dashed", dotted: "dotted", band_low: "area faint", lane: "area" };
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
function timeSeries({ name, style, colour, shape }, [spans, upper], id, { at, isGathered, isInFan, lane }) {
  const step = style === "level" && !isGathered ? false : "middle";
  const points = (list, key) => at(list.map((span) => span[key]), step);
  if (style === "lane") {
    const edge = (share) => at(spans.map((span) => lane + (share * span.mean) / 100), step);
    const [floor, fill] = band(id, edge(0), edge(0.5), colour, 1, { step });
    return [floor, { ...fill, name, color: colour }];
  }
  if (style === "sampled") {
    const data = points(spans, "mean").slice(1, -1).filter(([, value]) => !Number.isNaN(value));
    return [{ type: "line", name, silent: true, color: colour, symbol: data.length < 30 ? "circle" : "none", lineStyle: { width: 1.3 }, data }];
  }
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
  const [isRatio, hasLanes] = [Boolean(block.series[0].whole), block.series[0].style === "lane"];
  const rangeKey = element("span", "range", swatch({ colour: "#e6e7e8", shape: "area" }), "Lowest to highest step");
  rangeKey.hidden = true;
  const chart = makeChart(block, timeEntries(block), (shown, width) => {
    const cut = spansOver(contents, zoom, Math.max(width / 3, 170), Math.max(width / 7, 60));
    const isGathered = cut.steps > 1;
    const start = (place) => Math.min(cut.from + place * cut.steps, cut.to);
    const gathered = shown.map((entry) => {
      entry.values ??= entry.packed.map(unpack);
      return entry.values.map((values) => gather(contents, values, cut));
    });
    // A mean is held across its span. A level belongs to the end of its step.
    const at = (values, isHeld) => {
      const inner = values.map((value, i) => [zoom.timeOf(isHeld ? (start(i) + start(i + 1)) / 2 : start(i + 1)), value]);
      if (!isHeld) return inner;
      return [[zoom.timeOf(start(0)), values[0]], ...inner, [zoom.timeOf(start(cut.count)), values.at(-1)]];
    };
    const describe = ([{ axisValue }]) => {
      const place = Math.min(Math.max(Math.ceil((zoom.stepAt(axisValue) - cut.from) / cut.steps) - 1, 0), cut.count - 1);
      const rows = shown.map((entry, i) => {
        const [span, upper] = gathered[i].map((spans) => spans[place]);
        const range = `${number(span.min)} to ${number((upper ?? span).max)}`;
        const hasTwin = shown.some((other) => other !== entry && other.name === entry.name);
        const name = entry.name + ((hasTwin && { above: ", discharge", below: ", charge" }[entry.style]) || "");
        const value = number(span.mean) + (upper ? ` to ${number(upper.mean)}` : "");
        return [entry, name, value, ...(isGathered ? [range] : [])];
      });
      const heading = zoom.calendar.period(start(place), start(place + 1));
      return { heading, rows: [[null, block.unit, ...(isGathered ? [isRatio ? "in all" : "mean", "range"] : [])], ...rows] };
    };
    const isInFan = shown.some(({ style }) => style === "band_low");
    rangeKey.hidden = !isGathered || shown.every(({ style }) => ["above", "below", "lane"].includes(style));
    const resolution = `; ${isRatio ? "spans" : "means"} of ${duration(cut.steps * clock.step_s)}`;
    return {
      grid: { left: 52, right: 14, top: 30, bottom: 44 },
      tooltip: tooltip("axis", describe),
      xAxis: {
        type: "time",
        min: zoom.timeOf(zoom.from),
        max: zoom.timeOf(zoom.to),
        name: `Time (${clock.zone})${isGathered ? resolution : ""}`,
        nameLocation: "middle",
        nameGap: 28,
        nameTextStyle: { color: MUTED },
        splitNumber: Math.max(3, Math.floor(width / 110)),
        minInterval: clock.step_s * 1000,
        axisLine: { onZero: false, lineStyle: { color: "#aab0b8" } },
        axisLabel: { color: MUTED, hideOverlap: true, textMargin: [0, 6], formatter: timeTicks(zoom, clock) },
      },
      yAxis: hasLanes ? laneAxis(block, shown, width) : yAxis(`${block.quantity} (${block.unit})`, {
        scale: block.floating,
        splitNumber: 4,
        ...(block.unit === "%" && { max: ({ max }) => (max > 90 && max < 100.01 ? 100 : null) }),
        ...(block.quantity === "Share of time" && { max: 100, interval: 50 }),
      }),
      series: shown.flatMap((entry, i) => timeSeries(entry, gathered[i], `band ${i}`, { at, isGathered, isInFan, lane: shown.length - 1 - i })),
    };
  });
  chart.figure.classList.toggle("low", block.quantity === "Share of time");
  chart.figure.classList.toggle("tall", block.series.length > 4 && block.series[0].style === "above");
  chart.figure.querySelector(".legend").append(rangeKey);
  if (hasLanes) chart.plot.style.height = `${74 + 36 * block.series.length}px`;
  chart.figure.querySelector(".legend").hidden = hasLanes;
  chart.plot.after(peakList(block, zoom, contents));
  // On paper there is no bar to say which period this is.
  const caption = element("p", "period note");
  chart.figure.querySelector("h3").after(caption);
  zoom.follow(() => (caption.textContent = zoom.isWhole() ? "" : `Showing ${zoom.period()}`));
  zoom.attach(chart);
  return chart.figure;
}
