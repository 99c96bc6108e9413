// From steps to the scenario's local time and back. A local time is in milliseconds, written as if in UTC.

function makeCalendar({ start_s, step_s, offsets_s, zone }) {
  const offsetAt = (second) => (offsets_s.findLast(([from]) => from <= second) ?? offsets_s[0])[1];
  const secondOf = (step) => start_s + step * step_s;
  return {
    zone,
    offsetOf: (step) => offsetAt(secondOf(step)),
    localOf: (step) => (secondOf(step) + offsetAt(secondOf(step))) * 1000,
    changesWithin: (from, to) => offsets_s.slice(1).some(([second]) => second > secondOf(from) && second < secondOf(to)),

    // The first step that starts at this time or later.
    stepFrom(local) {
      const guess = local / 1000 - offsetAt(local / 1000 - offsetAt(local / 1000));
      return Math.ceil((guess - start_s) / step_s);
    },

    period(from, to) {
      const text = period(this.localOf(from), this.localOf(to));
      const isShort = (to - from) * step_s < DAY_S / 2;
      return isShort && this.offsetOf(from) !== this.offsetOf(to) ? `${text} (the clocks change)` : text;
    },
  };
}

// The start of the day, week, month or year that holds a local time, `count` of them later. A week starts on any day.
function calendarStart(unit, local, count = 0) {
  const date = new Date(local);
  const [year, month, day] = [date.getUTCFullYear(), date.getUTCMonth(), date.getUTCDate()];
  if (unit === "year") return Date.UTC(year + count, 0, 1);
  if (unit === "month") return Date.UTC(year, month + count, 1);
  return Date.UTC(year, month, day + count * (unit === "week" ? 7 : 1));
}
