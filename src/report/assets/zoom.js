// The period that all time charts show. It is kept in the page's address, so a reload or a link finds it again.

function makeZoom({ clock, span_steps: stored }) {
  const calendar = makeCalendar(clock);
  const least = Math.min(3, clock.steps);
  const zoom = {
    calendar,
    least,
    from: 0,
    to: clock.steps,
    // Where the period is one of the calendar: its kind, and its start, which may lie before the run.
    unit: null,
    anchor: null,
    charts: [],
    listeners: [],

    // An axis cannot jump, so it keeps the offset that its first step has.
    timeOf: (step) => (clock.start_s + calendar.offsetOf(zoom.from) + step * clock.step_s) * 1000,
    stepAt: (time) => (time - zoom.timeOf(0)) / 1000 / clock.step_s,
    period: () => calendar.period(zoom.from, zoom.to),
    isWhole: () => zoom.to - zoom.from === clock.steps,

    show(from, length) {
      length = Math.min(Math.max(Math.round(length), least), clock.steps);
      from = Math.min(Math.max(Math.round(from), 0), clock.steps - length);
      this.set(from, from + length, null, null);
    },

    showCalendar(unit, local) {
      const [from, to] = [0, 1].map((count) => calendar.stepFrom(calendarStart(unit, local, count)));
      const first = Math.min(Math.max(from, 0), clock.steps - 1);
      this.set(first, Math.min(Math.max(to, first + 1), clock.steps), unit, calendarStart(unit, local));
    },

    // To the period before, for −1, or after.
    move(count) {
      if (this.unit) this.showCalendar(this.unit, calendarStart(this.unit, this.anchor, count));
      else this.show(this.from + count * (this.to - this.from), this.to - this.from);
    },

    // The period is made of whole stored spans, so that its totals are exact.
    set(from, to, unit, anchor) {
      const length = Math.max(Math.round((to - from) / stored), 1) * stored;
      from = Math.min(Math.round(from / stored), Math.ceil(clock.steps / stored) - 1) * stored;
      to = to === clock.steps ? to : Math.min(from + length, clock.steps);
      Object.assign(this, { from, to, unit, anchor });
      for (const listener of this.listeners) listener();
      painter.request(this.charts);
      remember();
    },

    follow(listener) {
      this.listeners.push(listener);
      listener();
    },

    attach(chart) {
      this.charts.push(chart);
      chart.plot.addEventListener("dblclick", () => this.show(0, clock.steps));
      chart.plot.addEventListener("mousedown", (press) => press.button === 0 && drag(chart, press));
    },
  };

  function remember() {
    const kept = `#steps=${zoom.from}-${zoom.to}${zoom.unit ? `&${zoom.unit}=${zoom.anchor / 1000}` : ""}`;
    try {
      history.replaceState(null, "", zoom.isWhole() ? location.href.split("#")[0] : kept);
    } catch {
      // A preview may forbid it, and some browsers limit how often it is done.
    }
  }

  function recall() {
    const [, from, to, unit, anchor] = /^#steps=(\d+)-(\d+)(?:&(day|week|month|year)=(-?\d{1,11}))?$/.exec(location.hash) ?? [];
    if (+from < +to && +to <= clock.steps) zoom.set(+from, +to, unit ?? null, anchor * 1000);
  }

  function drag({ plot, view }, press) {
    const frame = () => plot.getBoundingClientRect();
    if (!view?.containPixel({ gridIndex: 0 }, [press.clientX - frame().left, press.clientY - frame().top])) return;
    press.preventDefault();
    const across = (event) => Math.min(Math.max(event.clientX - frame().left, 0), plot.clientWidth);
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

  recall();
  addEventListener("hashchange", recall);
  return zoom;
}
