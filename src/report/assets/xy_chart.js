// A chart of one quantity against another.

const isLayer = ({ mark }) => ["above", "below", "steps"].includes(mark);

function xyEntries(block) {
  const shapes = { dots: "dot", chosen: "ring", outline: "area faint", bars: "area", interval: "area pale", above: "area", below: "area" };
  return block.series.map((series) => ({
    ...series,
    colour: colourOf(series.colour),
    shape: shapes[series.mark] ?? strokeOf(series.colour),
  }));
}

function intervals({ points, colour, mark }, id) {
  const ranged = points.filter(({ range }) => range);
  const edge = (side) => ranged.map(({ x, range }) => [x, range[side]]);
  if (mark === "trend") return band(id, edge(0), edge(1), colour, 0.25);
  // One line with a gap after each whisker.
  const data = ranged.flatMap(({ x, range }) => [[x, range[0]], [x, range[1]], [x, NaN]]);
  const color = mark === "bars" ? COLOURS.ink : colour;
  return [{ type: "line", data, color, silent: true, z: 5, symbol: "rect", symbolSize: [8, 1.5], showAllSymbol: true, lineStyle: { width: 1.5 } }];
}

// Each layer is filled from 0 to its outer edge, behind those that lie nearer to 0.
function layer(entry, id, shown) {
  const inner = shown.slice(0, shown.indexOf(entry) + 1).filter(({ mark }) => mark === entry.mark);
  const data = entry.points.map(({ x }, i) => [x, inner.reduce((sum, { points }) => sum + points[i].y, 0)]);
  const look = entry.mark === "steps" ? { z: 4, lineStyle: { width: 1.5 } } : { z: 3 - inner.length / 100, lineStyle: { width: 0 }, areaStyle: { opacity: 1 } };
  return { id, type: "line", name: entry.name, step: "end", symbol: "none", silent: true, color: entry.colour, data, ...look };
}

function xySeries(entry, id, shown) {
  const { points, colour, mark, shape } = entry;
  if (isLayer(entry)) return [layer(entry, id, shown)];
  if (mark === "interval") {
    const markArea = { silent: true, itemStyle: { color: colour, opacity: 0.1 }, data: [points.map(({ x }) => ({ xAxis: x }))] };
    return [{ id, type: "line", name: entry.name, data: [], markArea }];
  }
  const heaviest = points.reduce((most, { weight }) => Math.max(most, weight ?? 0), 0);
  const data = points.map((point) => ({
    value: [point.x, point.y],
    ...(point.weight && { symbolSize: 4 + 10 * Math.sqrt(point.weight / heaviest) }),
  }));
  const marks = {
    line: { type: "line", symbol: "circle", symbolSize: 7, showAllSymbol: true, lineStyle: { type: shape } },
    // Its points are there for the pointer alone.
    trend: { type: "line", symbol: "circle", symbolSize: 12, showAllSymbol: true, itemStyle: { opacity: 0 } },
    dots: { type: "scatter", symbolSize: 9, itemStyle: { opacity: heaviest ? 0.5 : 0.9 } },
    chosen: { type: "scatter", symbolSize: 17, z: 6, itemStyle: { color: "transparent", borderColor: colour, borderWidth: 2.5, opacity: 1 } },
    bars: { type: "bar", barGap: "-100%", barCategoryGap: points.length > 1 ? "8%" : "35%", barMaxWidth: 90 },
    // Its corners set the axes and answer the pointer.
    outline: { type: "scatter", symbolSize: 4 },
  };
  const series = { id, name: entry.name, data, color: colour, z: 3, emphasis: { disabled: true }, ...marks[mark] };
  return [series, ...(points.some(({ range }) => range) ? intervals(entry, `band ${id}`) : [])];
}

function xyAxis(make, { name, categories, from_zero, logarithmic, whole }, width, more) {
  const axis = make(name, { scale: !from_zero, splitNumber: 4, ...(whole && { minInterval: 1 }), ...more });
  if (logarithmic) return { ...axis, type: "log", max: "dataMax", minorSplitLine: { show: true } };
  if (categories.length === 0) return axis;
  const room = (width - 70) / categories.length - 6;
  const wrap = room > 40 ? { interval: 0, width: room, overflow: "break", lineHeight: 15, height: 45, lineOverflow: "truncate" } : { width: 80, overflow: "truncate" };
  return { ...axis, type: "category", data: categories, boundaryGap: true, splitLine: { show: false }, axisLabel: { color: MUTED, hideOverlap: true, ...wrap } };
}

function xyChart(block) {
  let drawn = [];
  const describe = ({ seriesId, dataIndex }) => {
    const entry = drawn[Number(seriesId)];
    const { x, y, detail, range } = entry.points[dataIndex];
    const rows = [
      [null, block.x.name, block.x.categories[x] ?? number(x)],
      [null, block.y.name, number(y)],
      range && [null, "95% confidence interval of the mean", `${number(range[0])} to ${number(range[1])}`],
      ...(detail?.split("\n").map((line) => [null, line]) ?? []),
    ];
    return { heading: `${block.legend} ${entry.name}`.trim(), rows: rows.filter(Boolean) };
  };
  const describeLayers = ([{ dataIndex }]) => {
    const place = Math.min(dataIndex, drawn[0].points.length - 2);
    const [from, to] = [place, place + 1].map((i) => number(drawn[0].points[i].x));
    const rows = drawn.map((entry) => [entry, entry.name, number(entry.points[place].y)]);
    return { heading: `${block.x.name}: ${from} to ${to}`, rows: [[null, block.y.name], ...rows] };
  };
  const isStack = isLayer(block.series[0]);
  const chart = makeChart(block, xyEntries(block), (shown, width) => {
    drawn = shown;
    const isLabelled = shown.some(({ points }) => points.some(({ label }) => label));
    const nameTextStyle = { color: MUTED, width: width - 80, overflow: "truncate" };
    const below = { nameLocation: "middle", nameGap: 28, nameTextStyle, splitNumber: width < 420 ? 3 : 5 };
    return {
      grid: { left: 52, right: 18, top: isLabelled ? 44 : 30, bottom: 44 },
      tooltip: isStack ? tooltip("axis", describeLayers) : tooltip("item", describe),
      xAxis: xyAxis(valueAxis, block.x, width, isStack ? { ...below, max: "dataMax" } : below),
      yAxis: xyAxis(yAxis, block.y, width, isLabelled ? { nameGap: 28 } : {}),
      series: shown.flatMap((entry, i) => xySeries(entry, String(i), shown)),
    };
  });
  const drawSeries = chart.draw;
  chart.draw = function () {
    drawSeries.call(this);
    const graphic = overlay(this.view, drawn);
    if (graphic.length > 0) this.view.setOption({ graphic });
  };
  chart.figure.classList.toggle("small", block.series[0].mark === "outline");
  chart.figure.classList.toggle("wide", block.wide);
  return chart.figure;
}
