
// A plane of two parameters, with a mark for each curve. It knows nothing of the rest of the page.

// The colours of Okabe and Ito, which stay apart for the colour-blind. Then come others, and then hues by the golden angle.
const PALETTE = ["#d55e00", "#0072b2", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#808000",
  "#6a3d9a", "#a6d854", "#8c510a", "#e7298a", "#f0e442", "#3cb4c8", "#80cdc1", "#666666"];
const GOLDEN_ANGLE = 137.5;
const MARGIN = { left: 56, right: 14, top: 12, bottom: 36 };
// In pixels: the sizes of a mark, and how near one the pointer must be.
const SMALLEST_MARK = 4, LARGEST_MARK = 18, REACH = 10;

// The kinds of some points with their counts and colours, rarest first. One that holds most of them is grey.
function kindsOf(points, grey) {
  const counts = new Map();
  for (const { kind } of points) counts.set(kind, (counts.get(kind) ?? 0) + 1);
  const kinds = [...counts].sort(([a, m], [b, n]) => m - n || (a < b ? -1 : 1));
  return kinds.map(([kind, count], i) => {
    const isCommon = kinds.length > 1 && 2 * count > points.length;
    return { kind, count, colour: isCommon ? grey : PALETTE[i] ?? `hsl(${i * GOLDEN_ANGLE} 65% 50%)` };
  });
}

// The range of some values, with half a step to spare at each end, and the least step between two.
function extentOf(values) {
  const sorted = [...new Set(values)].sort((a, b) => a - b);
  const width = sorted.at(-1) - sorted[0] || 1;
  const step = sorted.reduce((least, value, i) => i ? Math.min(least, value - sorted[i - 1]) : least, width);
  const spare = Math.max(step / 2, width / 50);
  return { low: sorted[0] - spare, high: sorted.at(-1) + spare, step };
}

// Draws points {x, y, kind}, the rare ones on top. It returns the legend, and a way to find the point at a pixel.
function drawMap(canvas, points, [xName, yName]) {
  const width = canvas.clientWidth, height = canvas.clientHeight;
  canvas.width = width * devicePixelRatio;
  canvas.height = height * devicePixelRatio;
  const pen = canvas.getContext("2d");
  pen.scale(devicePixelRatio, devicePixelRatio);
  if (!points.length) return { kinds: [], pointAt: () => undefined };

  const across = extentOf(points.map(point => point.x)), up = extentOf(points.map(point => point.y));
  const left = MARGIN.left, right = width - MARGIN.right, top = MARGIN.top, bottom = height - MARGIN.bottom;
  const xScale = (right - left) / (across.high - across.low), yScale = (bottom - top) / (up.high - up.low);
  const x = value => left + (value - across.low) * xScale, y = value => bottom - (value - up.low) * yScale;

  pen.font = "12px sans-serif";
  pen.fillStyle = pen.strokeStyle = getComputedStyle(canvas).color;
  pen.strokeRect(left, top, right - left, bottom - top);
  const label = value => Math.abs(value) < 1e6 ? String(value) : value.toExponential();
  pen.textAlign = "center";
  for (const value of ticks(across.low, across.high)) pen.fillText(label(value), x(value), bottom + 15);
  pen.fillText(xName, (left + right) / 2, height - 4);
  pen.textAlign = "right";
  if (yName) for (const value of ticks(up.low, up.high)) pen.fillText(label(value), left - 5, y(value) + 4);
  pen.textAlign = "left";
  pen.fillText(yName ?? "", 0, top + 4, left - 5);

  const kinds = kindsOf(points, getComputedStyle(canvas).getPropertyValue("--common"));
  const rarity = new Map(kinds.map(({ kind }, i) => [kind, i]));
  const ordered = [...points].sort((a, b) => rarity.get(b.kind) - rarity.get(a.kind));
  const side = Math.max(SMALLEST_MARK, Math.min(LARGEST_MARK, 0.9 * across.step * xScale, 0.9 * up.step * yScale));
  for (const point of ordered) {
    pen.fillStyle = kinds[rarity.get(point.kind)].colour;
    pen.fillRect(x(point.x) - side / 2, y(point.y) - side / 2, side, side);
  }

  // Of points that are equally near, the one on top.
  const pointAt = (pixelX, pixelY) => {
    let nearest, least = Math.max(REACH, side);
    for (const point of ordered) {
      const distance = Math.hypot(x(point.x) - pixelX, y(point.y) - pixelY);
      if (distance <= least) [nearest, least] = [point, distance];
    }
    return nearest;
  };
  return { kinds, pointAt };
}
