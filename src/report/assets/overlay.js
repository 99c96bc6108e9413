// What is laid over an x–y chart once its axes are known: outlines, and the labels that have room.

function outline(corners, colour) {
  const style = { fill: echarts.color.modifyAlpha(colour, 0.25), stroke: colour, lineWidth: 2, lineJoin: "round" };
  return { type: "polygon", silent: true, z: 1, shape: { points: corners }, style };
}

const ruler = document.createElement("canvas").getContext("2d");
ruler.font = `12px ${FONT}`;

// Each label takes the first side of its point where it covers no other label and no point.
function labels(view, spots) {
  const box = (x, y, width, height) => new echarts.graphic.BoundingRect(x - width / 2, y - height / 2, width, height);
  const taken = spots.map(({ at }) => box(...at, 8, 8));
  const frame = { left: 52, right: view.getWidth(), top: 22, bottom: view.getHeight() - 46 };
  const isFree = (wanted) =>
    wanted.x >= frame.left && wanted.x + wanted.width <= frame.right &&
    wanted.y >= frame.top && wanted.y + wanted.height <= frame.bottom &&
    !taken.some((other) => other.intersect(wanted));
  const hasLine = spots.some(({ mark }) => mark === "line");
  const place = ({ label, mark, at: [x, y] }) => {
    const [width, gap] = [ruler.measureText(label).width + 2, mark === "chosen" ? 13 : 7];
    const [above, aside] = [gap + 7, gap + width / 2];
    const corners = [[aside - 2, -above + 3], [-aside + 2, above - 3]];
    const around = [[aside, 0], [-aside, 0], [0, -above], ...corners, [0, above]];
    // The only line with labels is a front, which falls to the right.
    const sides = mark === "bars" ? [[0, -12]] : hasLine ? corners : around;
    const side = sides.find(([dx, dy]) => isFree(box(x + dx, y + dy, width, 14)));
    if (!side) return [];
    taken.push(box(x + side[0], y + side[1], width, 14));
    const style = { text: label, font: ruler.font, fill: COLOURS.ink, align: "center", verticalAlign: "middle" };
    return { type: "text", silent: true, z: 7, x: x + side[0], y: y + side[1], style };
  };
  const isChosen = ({ mark }) => mark === "chosen";
  return spots.filter(({ label }) => label).sort((a, b) => isChosen(b) - isChosen(a)).flatMap(place);
}

function overlay(view, entries) {
  const pixel = ({ x, y }) => view.convertToPixel({ gridIndex: 0 }, [x, y]);
  const outlines = entries.filter(({ mark }) => mark === "outline");
  const spots = entries.flatMap(({ mark, points }) => points.map((point) => ({ mark, label: point.label, at: pixel(point) })));
  return [...outlines.map(({ points, colour }) => outline(points.map(pixel), colour)), ...labels(view, spots)];
}
