// A series at the resolution that fits the screen. The file holds one number for each step, or, for
// a long run, the mean, lowest and highest step of each stored span. Spans are joined the same way.

function floats(base64, exact) {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return new (exact ? Float64Array : Float32Array)(bytes.buffer);
}

// A ratio is `mean` over `whole`.
function unpack(packed) {
  const [mean, whole] = [packed.mean, packed.whole].map((text) => text && floats(text, packed.exact));
  const each = whole ? mean.map((part, i) => (whole[i] ? part / whole[i] : NaN)) : mean;
  const [min, max] = packed.extremes?.map((text) => floats(text)) ?? [each, each];
  return { mean, whole, min, max };
}

const ROUND_SPANS_S = [
  ...[1, 5, 10, 30],
  ...[1, 2, 5, 10, 15, 30, 60, 120, 180, 360, 720].map((minutes) => minutes * 60),
  ...[1, 7, 14, 28, 91].map((days) => days * DAY_S),
];

// The spans that cover the steps from `from` to before `to`: as they are stored, if there are at
// most `mostStored`, and otherwise joined into at most about `most`.
function spansOver({ clock, span_steps: stored }, { from, to }, mostStored, most) {
  const least = Math.ceil((to - from) / most / stored) * stored;
  const fits = (steps) => steps % stored === 0 && steps >= least && steps <= 4 * least;
  const round = ROUND_SPANS_S.map((seconds) => seconds / clock.step_s).find(fits);
  const steps = to - from <= mostStored * stored ? stored : (round ?? least);
  return { from, to, steps, count: Math.ceil((to - from) / steps) };
}

// The mean, lowest and highest step of each span. The mean of a ratio is the ratio of its sums.
function gather({ span_steps: stored }, values, { from, to, steps, count }) {
  return Array.from({ length: count }, (_, place) => {
    let [sum, weight, min, max] = [0, 0, NaN, NaN];
    const end = Math.min(from + (place + 1) * steps, to);
    for (let i = (from + place * steps) / stored; i * stored < end; i++) {
      if (Number.isNaN(values.mean[i])) continue;
      const length = Math.min(stored, end - i * stored);
      sum += values.mean[i] * length;
      weight += (values.whole?.[i] ?? 1) * length;
      if (Number.isNaN(min) || values.min[i] < min) min = values.min[i];
      if (Number.isNaN(max) || values.max[i] > max) max = values.max[i];
    }
    return { mean: weight ? sum / weight : NaN, min, max };
  });
}
