// SVG as text, with no DOM. Every style is inline, so that a saved figure looks the same in a paper.

const WIDTH = 400, HEIGHT = 246, TOP = 28, BOTTOM = 212, LEFT = 42;
// Text and axes take the colour of the page, and are black in a file. The others read on white and on black.
const INK = "currentColor", DATA = "#8fb2e3", DATA_LINE = "#3f74c4", THEORY = "#d9540f";

const escaped = text => String(text).replace(/[&<>"]/g, c => `&#${c.charCodeAt(0)};`).replace(/[^\P{Cc}\n]|[\ufffe\uffff]/gu, "\ufffd");
const rounded = x => +x.toFixed(2);
const superscript = n => [...String(n)].map(digit => "⁰¹²³⁴⁵⁶⁷⁸⁹"[digit]).join("");

// The children are SVG already.
function shape(tag, attributes, ...children) {
  const written = Object.entries(attributes).map(([name, value]) => ` ${name}="${typeof value === "number" ? rounded(value) : escaped(value)}"`);
  return `<${tag}${written.join("")}>${children.flat(Infinity).join("")}</${tag}>`;
}

const label = (text, attributes) => shape("text", attributes, escaped(text));
// The name of a group, with its subscripts lowered.
function nameLabel(name, attributes) {
  let lowered = 0;
  const spans = runsOf(name).map(({ kind, text }) => {
    const dy = (kind === "sub" ? 3 : 0) - lowered;
    lowered += dy;
    return shape("tspan", { dy, "font-size": kind === "sub" ? 8 : 11, "font-style": kind === "variable" ? "italic" : "normal" }, escaped(text));
  });
  return shape("text", attributes, spans);
}

const pointList = points => points.map(([x, y]) => `${rounded(x)},${rounded(y)}`).join(" ");
const line = (points, attributes) => shape("polyline", { points: pointList(points), fill: "none", "stroke-width": 1.6, ...attributes });
const rule = (...points) => line(points, { stroke: INK, "stroke-width": 0.7 });

function drawing(title, width, height, ...children) {
  const attributes = {
    xmlns: "http://www.w3.org/2000/svg", viewBox: `0 0 ${width} ${height}`, width, height,
    role: "img", "aria-label": title, "font-family": "sans-serif", "font-size": 11, fill: INK,
  };
  return shape("svg", attributes, children);
}

const titled = (title, ...children) => drawing(title, WIDTH, HEIGHT, label(title, { x: LEFT, y: 14, "font-size": 13 }), children);

// Drawings of the usual size, in rows.
function sheet(title, drawings, columns) {
  const place = i => `translate(${i % columns * WIDTH} ${Math.floor(i / columns) * HEIGHT})`;
  const placed = drawings.map((svg, i) => shape("g", { transform: place(i) }, svg));
  return drawing(title, columns * WIDTH, Math.ceil(drawings.length / columns) * HEIGHT, placed);
}

// About five round numbers between two others.
function ticks(low, high) {
  const rough = (high - low) / 6, power = 10 ** Math.floor(Math.log10(rough));
  const step = power * [1, 2, 5, 10].find(factor => factor * power >= rough);
  const found = [];
  for (let n = Math.ceil(low / step); n * step <= high; n++) found.push(+(n * step).toPrecision(10));
  return found;
}

// The `axes` of a panel between `left` and `right`, and the maps `x` and `y` from data to the drawing.
function panel({ left, right, across: [x0, x1], up: [y0, y1], xTicks, xLabel = String }) {
  const x = value => left + (value - x0) / (x1 - x0) * (right - left);
  const y = value => BOTTOM - (Math.max(y0, Math.min(value, y1)) - y0) / (y1 - y0) * (BOTTOM - TOP);
  const xTick = value => [rule([x(value), BOTTOM], [x(value), BOTTOM + 4]), label(xLabel(value), { x: x(value), y: BOTTOM + 16, "text-anchor": "middle" })];
  const yTick = value => [rule([left, y(value)], [left - 3, y(value)]), label(value, { x: left - 5, y: y(value) + 4, "text-anchor": "end" })];
  const axes = [rule([left, TOP], [left, BOTTOM], [right, BOTTOM]), xTicks.map(xTick), ticks(y0, y1).map(yTick)];
  return { x, y, axes };
}
