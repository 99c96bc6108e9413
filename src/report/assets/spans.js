// A series at the resolution that fits the screen. The file holds one number for each step, or, for
// a long run, the mean, lowest and highest step of each stored span. Spans are joined the same way.

function floats(base64) {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return new Float32Array(bytes.buffer);
}

function unpack({ mean, extremes }) {
  const means = floats(mean);
  const [min, max] = extremes ? extremes.map(floats) : [means, means];
  return { mean: means, min, max };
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
  const first = Math.floor(from / steps);
  return { steps, first, count: Math.ceil(to / steps) - first };
}

function gather({ clock, span_steps: stored }, values, { steps, first, count }) {
  const parts = steps / stored;
  return Array.from({ length: count }, (_, place) => {
    let [sum, weight, min, max] = [0, 0, Infinity, -Infinity];
    const end = Math.min((first + place + 1) * parts, values.mean.length);
    for (let i = (first + place) * parts; i < end; i++) {
      if (Number.isNaN(values.mean[i])) continue;
      const length = Math.min(stored, clock.steps - i * stored);
      sum += values.mean[i] * length;
      weight += length;
      min = Math.min(min, values.min[i]);
      max = Math.max(max, values.max[i]);
    }
    return weight ? { mean: sum / weight, min, max } : { mean: NaN, min: NaN, max: NaN };
  });
}
