// The period that all time charts show, the bar that sets it, and zooming by dragging.

function makeZoom(clock) {
  const least = Math.min(3, clock.steps);
  const label = element("output");
  const slider = Object.assign(element("input"), { type: "range", min: 0 });
  slider.setAttribute("aria-label", "Start of the period shown");
  const zoom = {
    from: 0,
    to: clock.steps,
    charts: [],
    timeOf: (step) => (clock.start_s + clock.offset_s + step * clock.step_s) * 1000,
    stepAt: (time) => (time - zoom.timeOf(0)) / 1000 / clock.step_s,

    show(from, length) {
      length = Math.min(Math.max(Math.round(length), least), clock.steps);
      this.from = Math.min(Math.max(Math.round(from), 0), clock.steps - length);
      this.to = this.from + length;
      label.textContent = period(this.timeOf(this.from), this.timeOf(this.to));
      Object.assign(slider, { max: clock.steps - length, value: this.from, disabled: length === clock.steps });
      painter.request(this.charts);
    },

    attach(chart) {
      this.charts.push(chart);
      chart.plot.addEventListener("dblclick", () => this.show(0, clock.steps));
      chart.plot.addEventListener("mousedown", (press) => press.button === 0 && drag(chart, press));
    },
  };

  function drag({ plot, view }, press) {
    if (!view) return;
    press.preventDefault();
    const across = (event) => Math.min(Math.max(event.clientX - plot.getBoundingClientRect().left, 0), plot.clientWidth);
    const ends = (event) => [across(press), across(event)].sort((a, b) => a - b);
    const shade = plot.appendChild(element("div", "selection"));
    const move = (event) => {
      const [left, right] = ends(event);
      Object.assign(shade.style, { left: `${left}px`, width: `${right - left}px` });
    };
    const release = (event) => {
      removeEventListener("mousemove", move);
      shade.remove();
      const [left, right] = ends(event);
      const [from, to] = [left, right].map((x) => zoom.stepAt(view.convertFromPixel({ xAxisIndex: 0 }, x)));
      if (right - left > 5) zoom.show(Math.max(from, zoom.from), Math.min(to, zoom.to) - Math.max(from, zoom.from));
    };
    addEventListener("mousemove", move);
    addEventListener("mouseup", release, { once: true });
  }

  const scale = (factor) => () => {
    const length = zoom.to - zoom.from;
    zoom.show(zoom.from + (length * (1 - factor)) / 2, length * factor);
  };
  const presets = [["Day", 1], ["Week", 7], ["Month", 30], ["Year", 365]]
    .map(([name, days]) => [name, (days * DAY_S) / clock.step_s])
    .filter(([, steps]) => steps >= least && steps < clock.steps * 0.99)
    .map(([name, steps]) => button(name, `Show one ${name.toLowerCase()}`, () => zoom.show(zoom.from, steps)));
  const buttons = [
    button("+", "Zoom in", scale(0.5)),
    button("−", "Zoom out", scale(2)),
    ...presets,
    button("All", "Show the whole run", () => zoom.show(0, clock.steps)),
  ];
  slider.addEventListener("input", () => zoom.show(Number(slider.value), zoom.to - zoom.from));
  zoom.bar = element("div", "zoom", element("div", "buttons", ...buttons), slider, label);
  zoom.show(0, clock.steps);
  return zoom;
}
