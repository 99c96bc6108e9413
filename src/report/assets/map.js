// A network of pipes seen from above.

const MAP_COLOURS = ["#30459c", "#2a9d9a", "#d9b21c", "#d9541e", "#7d0c2b"];

function svgElement(tag, attributes, ...children) {
  const node = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children);
  return node;
}

function layerValues(layer, time) {
  layer.bytes ??= new DataView(Uint8Array.from(atob(layer.values), (letter) => letter.charCodeAt(0)).buffer);
  const count = layer.bytes.byteLength / 2 / layer.ranges.length;
  const [low, high] = layer.ranges[time];
  return (place) => {
    const packed = layer.bytes.getUint16(2 * (time * count + place), true);
    return packed === 65535 ? NaN : low + ((high - low) * packed) / 65534;
  };
}

// Keeps the part in sight, and puts every shape in its place.
function mapView({ nodes, pipes, is_to_scale: isToScale }, svg, shapes, ruler) {
  const bounds = [0, 1].map((axis) =>
    nodes.reduce(([low, high], { at }) => [Math.min(low, at[axis]), Math.max(high, at[axis])], [Infinity, -Infinity]),
  );
  const view = { zoom: 1, shift: [0, 0] };
  view.place = () => {
    const size = [svg.clientWidth, svg.clientHeight];
    const fits = bounds.map(([low, high], axis) => (size[axis] - 84) / (high - low || 1e-6));
    const scales = fits.map((fit) => view.zoom * (isToScale ? Math.min(...fits) : fit));
    const points = nodes.map(({ at }) =>
      bounds.map(([low, high], axis) => size[axis] / 2 + view.shift[axis] + (axis ? -1 : 1) * scales[axis] * (at[axis] - (low + high) / 2)),
    );
    pipes.forEach(({ ends }, i) => shapes.pipes[i].setAttribute("d", `M${points[ends[0]]}L${points[ends[1]]}`));
    shapes.nodes.forEach((shape, i) => shape?.setAttribute("transform", `translate(${points[i]})`));
    if (!isToScale || !(scales[0] > 0)) return;
    const metres = 10 ** Math.floor(Math.log10(160 / scales[0]));
    ruler.style.width = `${metres * scales[0]}px`;
    ruler.textContent = metres >= 1000 ? `${metres / 1000} km` : `${number(metres)} m`;
  };
  view.zoomBy = (factor, around = [0, 0]) => {
    const zoom = Math.min(Math.max(view.zoom * factor, 1), 4096);
    view.shift = view.shift.map((shift, axis) => (zoom > 1 ? around[axis] + ((shift - around[axis]) * zoom) / view.zoom : 0));
    view.zoom = zoom;
    svg.style.touchAction = zoom > 1 ? "none" : "";
    view.place();
  };
  svg.addEventListener("dblclick", ({ clientX, clientY }) => {
    const box = svg.getBoundingClientRect();
    view.zoomBy(2, [clientX - box.left - box.width / 2, clientY - box.top - box.height / 2]);
  });
  svg.addEventListener("pointermove", ({ buttons, movementX, movementY }) => {
    if (buttons !== 1 || view.zoom === 1) return;
    view.shift = [view.shift[0] + movementX, view.shift[1] + movementY];
    view.place();
  });
  new ResizeObserver(view.place).observe(svg);
  return view;
}

function mapBlock(block) {
  const { nodes, pipes, times, moments, layers } = block;
  const widest = pipes.reduce((most, { bore_mm }) => Math.max(most, bore_mm), 0);
  const weight = nodes.length > 200 ? 0.6 : 1;
  const marker = ({ name, is_plant, has_load }) => {
    if (!is_plant) return has_load ? svgElement("circle", { r: 5.5 * weight }) : null;
    return svgElement("g", {}, svgElement("rect", { x: -7, y: -7, width: 14, height: 14 }), svgElement("text", { y: -12 }, name));
  };
  const shapes = {
    pipes: pipes.map(({ bore_mm }) => svgElement("path", { "stroke-width": weight * (2 + (5 * bore_mm) / widest) })),
    nodes: nodes.map(marker),
  };
  const svg = svgElement("svg", { role: "img", "aria-label": block.title });
  const plants = shapes.nodes.filter((_, i) => nodes[i].is_plant);
  for (const shape of [...shapes.pipes, ...shapes.nodes.filter(Boolean), ...plants]) svg.append(shape);
  const [ruler, reading, when] = [element("span", "ruler"), element("p", "note reading"), element("output")];
  const view = mapView(block, svg, shapes, ruler);

  const choice = element("select", "", ...layers.map(({ name }) => element("option", "", name)));
  const slider = Object.assign(element("input"), { type: "range", min: 0, max: times.length - 1, value: moments[0][1] });
  choice.setAttribute("aria-label", "Quantity");
  slider.setAttribute("aria-label", "Time");
  const [lowest, highest, ramp] = [element("span"), element("span"), element("span", "ramp")];
  ramp.style.background = `linear-gradient(to right, ${MAP_COLOURS})`;
  const paint = () => {
    const [layer, time] = [layers[choice.selectedIndex], slider.valueAsNumber];
    const [value, [low, high]] = [layerValues(layer, time), layer.ranges[time]];
    const share = (own) => (high > low ? Math.min(Math.max((own - low) / (high - low), 0), 1) : 0.5);
    const colour = (own) => (Number.isNaN(own) ? COLOURS.generator : echarts.color.lerp(share(own), MAP_COLOURS));
    pipes.forEach(({ ends }, i) => shapes.pipes[i].setAttribute("stroke", colour(layer.is_of_pipes ? value(i) : (value(ends[0]) + value(ends[1])) / 2)));
    shapes.nodes.forEach((shape, i) => shape?.setAttribute("fill", layer.is_of_pipes ? "#fff" : colour(value(i))));
    [lowest.textContent, highest.textContent] = [low, high].map((end) => `${number(end)} ${layer.unit}`);
    when.textContent = times[time];
    reading.textContent = "Point at a pipe or a node to read it. Double-click to zoom in, then drag.";
  };
  const read = (name, isPipe, place) => () => {
    const own = layers.filter((layer) => layer.is_of_pipes === isPipe);
    const parts = own.map((layer) => `${layer.name.toLowerCase()} ${number(layerValues(layer, slider.valueAsNumber)(place))} ${layer.unit}`);
    reading.textContent = `${name}: ${parts.join(", ")}`;
  };
  pipes.forEach(({ name, bore_mm }, i) => shapes.pipes[i].addEventListener("pointerenter", read(`${name} (${number(bore_mm)} mm)`, true, i)));
  nodes.forEach(({ name }, i) => shapes.nodes[i]?.addEventListener("pointerenter", read(name, false, i)));
  for (const control of [choice, slider]) control.addEventListener("input", paint);
  const jump = ([name, time]) =>
    button(name, times[time], () => {
      slider.value = time;
      paint();
    });
  const zooms = [["+", "Zoom in", 2], ["−", "Zoom out", 0.5]].map(([label, title, factor]) => button(label, title, () => view.zoomBy(factor)));
  paint();
  return element(
    "figure",
    "map",
    element("h3", "", block.title),
    element("div", "controls", choice, ...moments.map(jump), slider, when),
    element("div", "ground", svg, element("div", "corner", ...zooms), block.is_to_scale && ruler),
    element("div", "controls", lowest, ramp, highest),
    reading,
    element("p", "note", block.note),
  );
}
