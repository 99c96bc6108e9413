// One colour for each technology, on every page. Those that share a chart stay apart under the
// three common kinds of colour blindness, which the browser tests check.

const COLOURS = {
  generator: "#8a8f98",
  chp: "#e69f00",
  fuel_boiler: "#5c3410",
  wind: "#56b4e9",
  solar: "#f0e442",
  electric_boiler: "#007a5a",
  heat_source: "#f4ea7a",
  heat_link: "#1f6fe0",
  pump: "#4a2a08",
  tank: "#cc79a7",
  battery: "#0a4fa8",
  exchange: "#9fe0a8",
  feeder: "#4d3b52",
  other: "#4d3b52",
  curtailed: "#5b2a86",
  unserved: "#f0301a",
  dumped: "#35304a",
  loss: "#d5d8dc",
  release: "#d5d8dc",
  cost: "#4a5a6e",
  ink: "#1b1f24",
};

// For things that are no technology: runs, networks, lines.
const NTH = ["#3d5fc4", "#c8501e", "#3fb8a0", "#8a2a78", "#b5a516", "#a9a0e8"];
const RANKS = ["#9ccf4a", "#21918c", "#3b528b", "#440154"];

function colourOf({ of, shade, nth, rank }) {
  const blend = (share, stops) => echarts.color.lerp(share, stops);
  if (of) return COLOURS[of];
  if (rank) return blend(rank[1] > 1 ? rank[0] / (rank[1] - 1) : 1, RANKS);
  if (!shade) return NTH[nth % NTH.length];
  const [kind, place, count] = shade;
  // From darker to lighter, around the technology's own colour.
  const lift = (place - (count - 1) / 2) * Math.min(0.4, 1.1 / count);
  if (lift === 0) return COLOURS[kind];
  return lift < 0 ? blend(-0.8 * lift, [COLOURS[kind], "#000"]) : blend(1.2 * lift, [COLOURS[kind], "#fff"]);
}

// The stroke tells lines apart where the colour alone would not: among shades, and once the colours
// for runs and networks are used up.
const strokeOf = ({ nth, shade }) =>
  ["solid", "dashed", "dotted"][(shade?.[1] ?? Math.floor((nth ?? 0) / NTH.length)) % 3];
