// The controls that set the period in view.

function zoomBar(zoom, { clock, span_steps: stored }) {
  const { calendar } = zoom;
  const length = () => zoom.to - zoom.from;
  const dateOf = (step) => new Date(calendar.localOf(step)).toISOString().slice(0, 10);
  const scale = (factor) => () => zoom.show(zoom.from + (length() * (1 - factor)) / 2, length() * factor);
  const units = [["Day", 1], ["Week", 7], ["Month", 31], ["Year", 366]]
    .map(([name, days]) => [name, name.toLowerCase(), (days * DAY_S) / clock.step_s])
    .filter(([, , steps]) => steps >= Math.max(zoom.least, stored) && steps < clock.steps * 0.99);
  const presets = units.map(([name, unit]) => button(name, `Show one ${unit}`, () => zoom.showCalendar(unit, calendar.localOf(zoom.from))));
  const sizes = [button("+", "Zoom in", scale(0.5)), button("−", "Zoom out", scale(2)), ...presets, button("All", "Show the whole run", () => zoom.show(0, clock.steps))];
  const [previous, next] = [["‹", "Previous", -1], ["›", "Next", 1]].map(([sign, name, count]) => {
    const node = button(sign, `${name} period`, () => zoom.move(count));
    node.setAttribute("aria-label", name);
    return node;
  });

  const date = Object.assign(element("input"), { type: "date", min: dateOf(0), max: dateOf(clock.steps - 1) });
  date.setAttribute("aria-label", "Go to a date");
  date.hidden = units.length === 0;
  date.addEventListener("change", () => {
    if (!date.value || !date.validity.valid) return;
    const usual = (units.find(([, unit]) => unit === "week") ?? units[0])[1];
    const unit = zoom.unit ?? (zoom.isWhole() ? usual : null);
    if (unit) zoom.showCalendar(unit, date.valueAsNumber);
    else zoom.show(calendar.stepFrom(date.valueAsNumber), length());
  });

  const slider = Object.assign(element("input"), { type: "range", min: 0 });
  slider.setAttribute("aria-label", "Start of the period shown");
  slider.addEventListener("input", () => zoom.show(Number(slider.value), length()));

  const label = element("output");
  zoom.follow(() => {
    label.textContent = zoom.period();
    // A date that is being typed is left alone.
    if (document.activeElement !== date) date.value = dateOf(zoom.from);
    [previous.disabled, next.disabled] = [zoom.from === 0, zoom.to === clock.steps];
    presets.forEach((node, i) => node.setAttribute("aria-pressed", units[i][1] === zoom.unit));
    Object.assign(slider, { max: clock.steps - length(), value: zoom.from, disabled: zoom.isWhole() });
  });
  return element("div", "zoom", element("div", "buttons sizes", ...sizes), element("div", "buttons", previous, date, next), slider, label);
}
