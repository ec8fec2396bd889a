"use strict";
// Plots are SVG with every style inline, so that a saved one looks the same in a paper.

const WIDTH = 400, HEIGHT = 246, TOP = 28, BOTTOM = 212, LEFT = 42;
const DATA = "#8fb2e3", DATA_LINE = "#27569b", THEORY = "#c2410c", INK = "#1d2430";

function shape(parent, tag, attributes, text) {
  const node = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) {
    node.setAttribute(name, typeof value === "number" ? +value.toFixed(2) : value);
  }
  if (text !== undefined) node.textContent = text;
  parent?.append(node);
  return node;
}

function canvas(title) {
  const svg = shape(null, "svg", {
    viewBox: `0 0 ${WIDTH} ${HEIGHT}`, width: WIDTH, height: HEIGHT, role: "img", "aria-label": title,
    "font-family": "sans-serif", "font-size": 11, fill: INK,
  });
  shape(svg, "text", { x: LEFT, y: 14, "font-size": 13 }, title);
  return svg;
}

function ticks(low, high) {
  const rough = (high - low) / 6, power = 10 ** Math.floor(Math.log10(rough));
  const step = power * [1, 2, 5, 10].find(factor => factor * power >= rough);
  const found = [];
  for (let n = Math.ceil(low / step); n * step <= high; n++) found.push(+(n * step).toPrecision(10));
  return found;
}

// Draws the axes of a panel, and returns the maps from data to the canvas.
function panel(svg, [left, right], [x0, x1], [y0, y1], xTicks, xLabel = String) {
  const x = value => left + (value - x0) / (x1 - x0) * (right - left);
  const y = value => BOTTOM - (Math.min(value, y1) - y0) / (y1 - y0) * (BOTTOM - TOP);
  shape(svg, "path", { d: `M${left} ${TOP}V${BOTTOM}H${right}`, fill: "none", stroke: INK, "stroke-width": 0.7 });
  for (const value of xTicks) {
    shape(svg, "path", { d: `M${x(value).toFixed(2)} ${BOTTOM}v4`, stroke: INK, "stroke-width": 0.7 });
    shape(svg, "text", { x: x(value), y: BOTTOM + 16, "text-anchor": "middle" }, xLabel(value));
  }
  for (const value of ticks(y0, y1)) {
    shape(svg, "path", { d: `M${left} ${y(value).toFixed(2)}h-3`, stroke: INK, "stroke-width": 0.7 });
    shape(svg, "text", { x: left - 5, y: y(value) + 4, "text-anchor": "end" }, value);
  }
  return [x, y];
}

function line(svg, points, attributes) {
  const path = points.map(([x, y]) => `${x.toFixed(2)},${y.toFixed(2)}`).join(" ");
  shape(svg, "polyline", { points: path, fill: "none", "stroke-width": 1.6, ...attributes });
}

// `shares` and `profile` are probabilities of equal bins over the range, for the data and the group.
// Each of `masses` has a `value`, the share `found` and the `exact` one. They get a panel of their own.
function histogram({ title, range: [low, high], shares, profile, masses, primes }) {
  const svg = canvas(title), right = masses.length ? WIDTH - 58 - 15 * masses.length : WIDTH - 8;
  const merged = primes < 400 ? 4 : primes < 3000 ? 2 : 1, width = (high - low) / shares.length * merged;
  const bars = [];
  for (let i = 0; i < shares.length; i += merged) {
    bars.push([low + i / merged * width, shares.slice(i, i + merged).reduce((a, b) => a + b) / width]);
  }
  const fine = (high - low) / profile.length;
  const curve = profile.map((share, i) => [low + (i + 0.5) * fine, share / fine]);
  const seen = [...bars, ...curve].filter(([, height]) => height > 3e-4).map(([at]) => at);
  const reach = seen.length ? Math.max(...seen.map(Math.abs)) + width : high;
  const span = [low === -high ? Math.max(low, -reach) : low, Math.min(high, reach)];
  const top = 1.15 * Math.max(1e-3, ...bars.map(([, height]) => height));
  const [x, y] = panel(svg, [LEFT, right], span, [0, top], ticks(...span));
  for (const [at, height] of bars.filter(([at, height]) => height > 0 && at >= span[0] && at < span[1])) {
    shape(svg, "rect", { x: x(at), y: y(height), width: x(at + width) - x(at), height: BOTTOM - y(height), fill: DATA });
  }
  const visible = curve.filter(([at]) => at >= span[0] && at <= span[1]);
  line(svg, visible.map(([at, height]) => [x(at), y(height)]), { stroke: THEORY });
  if (masses.length) {
    const most = 1.15 * Math.max(0.05, ...masses.flatMap(({ found, exact }) => [found, exact ?? 0]));
    const places = masses.map((_, i) => i);
    const [mx, my] = panel(svg, [right + 44, WIDTH - 4], [-0.7, masses.length - 0.3], [0, most], places, i => masses[i].value);
    shape(svg, "text", { x: WIDTH - 2, y: HEIGHT - 5, "text-anchor": "end", "font-size": 10 }, "point masses");
    masses.forEach(({ found, exact }, i) => {
      shape(svg, "rect", { x: mx(i) - 4, y: my(found), width: 8, height: BOTTOM - my(found), fill: DATA });
      if (exact !== undefined) line(svg, [[mx(i) - 7, my(exact)], [mx(i) + 7, my(exact)]], { stroke: THEORY });
    });
  }
  return svg;
}

// Each point has the `value` of the moment over the primes below its `bound`.
function convergence(title, points, limit) {
  const svg = canvas(title), logs = points.map(({ bound }) => Math.log2(bound));
  const values = [...points.map(({ value }) => value), ...(limit === undefined ? [] : [limit])];
  const [least, most] = [Math.min(...values), Math.max(...values)], margin = 0.12 * (most - least) || 0.5;
  const span = [logs[0] - 0.5, logs.at(-1) + 0.5];
  const raised = n => "2" + [...String(n)].map(digit => "⁰¹²³⁴⁵⁶⁷⁸⁹"[digit]).join("");
  const [x, y] = panel(svg, [LEFT, WIDTH - 8], span, [least - margin, most + margin], ticks(...span).filter(Number.isInteger), raised);
  if (limit !== undefined) line(svg, span.map(at => [x(at), y(limit)]), { stroke: THEORY, "stroke-dasharray": "5 4" });
  const placed = points.map(({ value }, i) => [x(logs[i]), y(value)]);
  line(svg, placed, { stroke: DATA_LINE });
  for (const [cx, cy] of placed) shape(svg, "circle", { cx, cy, r: 2.4, fill: DATA_LINE });
  return svg;
}
