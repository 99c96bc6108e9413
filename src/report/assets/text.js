// Elements, numbers and dates. Strings only ever become text nodes.

function element(tag, className, ...children) {
  const node = document.createElement(tag);
  if (className) node.className = className;
  node.append(...children.filter((child) => child !== "" && child != null && child !== false));
  return node;
}

function button(label, title, act) {
  const node = element("button", "", label);
  node.type = "button";
  node.title = title;
  node.addEventListener("click", act);
  return node;
}

const numberFormat = (options) => new Intl.NumberFormat("en-US", options).format;
const toDecimals = numberFormat({ maximumFractionDigits: 2 });
const toDigits = numberFormat({ maximumSignificantDigits: 4 });
const toTick = numberFormat({ maximumSignificantDigits: 10 });
const toShortTick = numberFormat({ maximumSignificantDigits: 7, notation: "compact" });

function number(value) {
  if (!Number.isFinite(value)) return "–";
  if (Math.abs(value) < 1e-6) return "0";
  return Math.abs(value) < 10 ? toDigits(value) : toDecimals(value);
}

// With the decimals of the headline figures.
function rounded(value) {
  const decimals = Math.abs(value) >= 1e4 ? 0 : Math.abs(value) >= 10 ? 1 : 2;
  const format = numberFormat({ minimumFractionDigits: decimals, maximumFractionDigits: decimals });
  return Number.isFinite(value) ? format(Math.abs(value) < 0.005 ? 0 : value) : "–";
}

const tick = (value) => (Math.abs(value) >= 1e4 ? toShortTick(value).replace("K", "k") : toTick(value + 0));

// Times are milliseconds, already shifted to local time, so they are written as if in UTC.
const dayFormat = new Intl.DateTimeFormat("en-GB", { timeZone: "UTC", dateStyle: "medium" });
const DAY_S = 86400;

function period(from, to) {
  const day = (time) => dayFormat.format(time);
  const isMidnight = (time) => time % (DAY_S * 1000) === 0;
  const end = from % 60000 || to % 60000 ? 19 : 16;
  const hour = (time) => new Date(time).toISOString().slice(11, end);
  const isOneDay = day(from) === day(to - 1);
  const first = day(from).slice(-5) === day(to - 1).slice(-5) ? day(from).slice(0, -5) : day(from);
  if (isMidnight(from) && isMidnight(to)) return isOneDay ? day(from) : `${first} – ${day(to - 1)}`;
  return `${day(from)} ${hour(from)} – ${isOneDay ? "" : `${day(to)} `}${hour(to)}`;
}

function duration(seconds) {
  const units = [[DAY_S, "day"], [3600, "hour"], [60, "minute"], [1, "second"]];
  const [length, name] = units.find(([length]) => seconds % length === 0);
  return `${seconds / length} ${name}${seconds === length ? "" : "s"}`;
}
