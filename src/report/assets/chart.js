// What all charts share: the frame, the legend, and when they are drawn.

const FONT = 'system-ui, -apple-system, "Segoe UI", Roboto, "Liberation Sans", sans-serif';
const MUTED = "#565d66";

// Charts are drawn one at a time, those in sight first, so that the page never stalls.
const painter = {
  charts: [],
  stale: new Set(),
  timer: null,

  request(charts) {
    for (const chart of charts) this.stale.add(chart);
    document.body.setAttribute("aria-busy", this.stale.size > 0);
    if (this.stale.size > 0) this.timer ??= setTimeout(() => this.drawNext());
  },

  drawNext() {
    this.timer = null;
    const inSight = ({ plot }) => {
      const box = plot.getBoundingClientRect();
      return box.bottom > 0 && box.top < innerHeight;
    };
    const waiting = [...this.stale];
    const chart = waiting.find(inSight) ?? waiting[0];
    this.stale.delete(chart);
    try {
      chart?.draw();
    } finally {
      this.request([]);
    }
  },
};

function swatch({ colour, shape }) {
  const node = element("span", `swatch ${shape}`);
  node.style.color = colour;
  return node;
}

// `entries` are { name, colour, shape }. `option` is given those that are switched on, and the width.
function makeChart(block, entries, option) {
  const plot = element("div", "plot");
  plot.setAttribute("role", "img");
  plot.setAttribute("aria-label", block.title);
  const hidden = new Set();
  const chart = {
    plot,
    draw() {
      this.view ??= echarts.init(plot, null, { renderer: "svg", locale: "EN" });
      if (this.view.getWidth() !== plot.clientWidth) this.view.resize();
      const shown = entries.filter((entry) => !hidden.has(entry.name));
      const shared = { animation: false, useUTC: true, textStyle: { fontFamily: FONT } };
      this.view.setOption({ ...shared, ...option(shown, plot.clientWidth) }, { notMerge: true });
    },
  };
  // A store's two layers have one name, and share a key.
  const keys = [...new Map(entries.map((entry) => [entry.name, entry])).values()].map((entry) => {
    const key = button(swatch(entry), "Show or hide", () => {
      if (!hidden.delete(entry.name)) hidden.add(entry.name);
      key.setAttribute("aria-pressed", !hidden.has(entry.name));
      painter.request([chart]);
    });
    key.append(entry.name);
    key.setAttribute("aria-pressed", true);
    return key;
  });
  chart.figure = element(
    "figure",
    block.type,
    element("h3", "", block.title),
    element("div", "legend", block.legend && element("span", "", block.legend), ...keys),
    plot,
    block.note && element("p", "note", block.note),
  );
  painter.charts.push(chart);
  painter.request([chart]);
  new ResizeObserver(() => {
    if (chart.view && chart.view.getWidth() !== plot.clientWidth) painter.request([chart]);
  }).observe(plot);
  return chart;
}

function valueAxis(name, more) {
  return {
    type: "value",
    name,
    nameTextStyle: { color: MUTED },
    axisLine: { show: false, onZero: false },
    axisTick: { show: false },
    axisLabel: { color: MUTED, formatter: tick, hideOverlap: true },
    splitLine: { lineStyle: { color: "#e8eaed" } },
    ...more,
  };
}

// The name stands above the axis, where it takes no width from a phone.
const yAxis = (name, more) =>
  valueAxis(name, { nameGap: 14, nameMoveOverlap: false, nameTextStyle: { color: MUTED, align: "left", padding: [0, 0, 0, -48] }, ...more });

// The area between two edges, each a list of [x, y].
function band(id, low, high, colour, opacity, more) {
  const edge = { type: "line", stack: id, stackStrategy: "all", symbol: "none", silent: true, lineStyle: { width: 0 }, ...more };
  return [
    { ...edge, data: low },
    { ...edge, data: high.map(([x, y], i) => [x, y - low[i][1]]), areaStyle: { color: colour, opacity } },
  ];
}
