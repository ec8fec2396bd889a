// The figures. `page_data.rs` describes `about`, `plots` and `group`.

// A density below this is taken as none, in choosing the range to show.
const FAINT = 3e-4;
// A moment is far off if it is this many standard errors from the group's.
const FAR_OFF = 4;
// The band of a running mean is this many standard errors wide on each side.
const BAND = 2;

const monomial = exponents => exponents.map((e, i) => e ? "a" + "₁₂₃"[i] + (e > 1 ? superscript(e) : "") : "").join("");
const isFarOff = (value, error, exact) => exact !== undefined && error > 0 && Math.abs(value - exact) > FAR_OFF * error;

// Bars from the bins. Few primes get wider bars.
function barsOf(shares, [low, high], primes) {
  const merged = primes < 400 ? 4 : primes < 3000 ? 2 : 1;
  const width = (high - low) / shares.length * merged;
  const bars = [];
  for (let i = 0; i < shares.length; i += merged) {
    const share = shares.slice(i, i + merged).reduce((a, b) => a + b);
    bars.push({ at: low + i / merged * width, height: share / width });
  }
  return { bars, width };
}

// Each of `masses` has a `value`, the share `found` and the `exact` one.
function pointMasses(masses, left, right) {
  const most = 1.15 * Math.max(0.05, ...masses.flatMap(({ found, exact }) => [found, exact ?? 0]));
  const { x, y, axes } = panel({
    left, right, across: [-0.7, masses.length - 0.3], up: [0, most], xTicks: masses.map((_, i) => i), xLabel: i => masses[i].value,
  });
  const marks = masses.map(({ found, exact }, i) => [
    shape("rect", { x: x(i) - 4, y: y(found), width: 8, height: BOTTOM - y(found), fill: DATA }),
    exact === undefined ? "" : line([[x(i) - 7, y(exact)], [x(i) + 7, y(exact)]], { stroke: THEORY }),
  ]);
  return [axes, marks, label("point masses", { x: WIDTH - 2, y: HEIGHT - 5, "text-anchor": "end", "font-size": 10 })];
}

// `shares` and `profile` are probabilities of equal bins over the range, for the data and the group.
function histogram({ title, range, shares, profile, name, masses, primes }) {
  const [low, high] = range;
  const { bars, width } = barsOf(shares, range, primes);
  const fine = (high - low) / profile.length;
  const density = profile.map((share, i) => ({ at: low + (i + 0.5) * fine, height: share / fine }));

  const seen = [...bars, ...density].filter(({ height }) => height > FAINT).map(({ at }) => Math.abs(at));
  const reach = seen.length ? Math.max(...seen) + width : high;
  const across = [low === -high ? Math.max(low, -reach) : low, Math.min(high, reach)];
  const isShown = ({ at }) => at >= across[0] && at < across[1];
  const tallest = shapes => Math.max(1e-3, ...shapes.map(({ height }) => height));
  // A density may have a pole, which is cut off.
  const top = Math.max(1.15 * tallest(bars), Math.min(1.05 * tallest(density), 1.6 * tallest(bars)));
  const right = masses.length ? WIDTH - 58 - 15 * masses.length : WIDTH - 8;
  const { x, y, axes } = panel({ left: LEFT, right, across, up: [0, top], xTicks: ticks(...across) });

  const bar = ({ at, height }) => shape("rect", { x: x(at), y: y(height), width: x(at + width) - x(at), height: BOTTOM - y(height), fill: DATA });
  return titled(
    title,
    bars.filter(isShown).filter(({ height }) => height > 0).map(bar),
    axes,
    line(density.filter(isShown).map(({ at, height }) => [x(at), y(height)]), { stroke: THEORY }),
    name ? nameLabel(name, { x: LEFT + 30, y: 14, fill: THEORY }) : "",
    masses.length ? pointMasses(masses, right + 44, WIDTH - 4) : "",
  );
}

// Each point has the `value` of the moment over the primes below its `bound`. `error` is that of the last.
function convergence({ title, points, error, limit }) {
  // A standard error falls as the square root of the number of primes, which is about N / log N.
  const primesBelow = bound => bound / Math.log(bound);
  const last = points.at(-1);
  const halfWidth = ({ bound }) => BAND * error * Math.sqrt(primesBelow(last.bound) / primesBelow(bound));

  const logs = points.map(({ bound }) => Math.log2(bound));
  const values = [...points.map(({ value }) => value), last.value - halfWidth(last), last.value + halfWidth(last), limit ?? last.value];
  const least = Math.min(...values), most = Math.max(...values);
  const margin = 0.25 * (most - least) || 0.5;
  const across = [logs[0] - 0.5, logs.at(-1) + 0.5];
  const { x, y, axes } = panel({
    left: LEFT, right: WIDTH - 8, across, up: [least - margin, most + margin],
    xTicks: ticks(...across).filter(Number.isInteger), xLabel: n => "2" + superscript(n),
  });

  const shifted = sign => points.map((point, i) => [x(logs[i]), y(point.value + sign * halfWidth(point))]);
  const distance = `far off: ${(Math.abs(last.value - limit) / error).toFixed(1)} standard errors`;
  return titled(
    title,
    shape("polygon", { points: pointList([...shifted(1), ...shifted(-1).reverse()]), fill: DATA, "fill-opacity": 0.35 }),
    axes,
    limit === undefined ? "" : line(across.map(at => [x(at), y(limit)]), { stroke: THEORY, "stroke-dasharray": "5 4" }),
    line(shifted(0), { stroke: DATA_LINE }),
    shifted(0).map(([cx, cy]) => shape("circle", { cx, cy, r: 2.4, fill: DATA_LINE })),
    isFarOff(last.value, error, limit) ? label(distance, { x: WIDTH - 8, y: HEIGHT - 4, "text-anchor": "end", fill: THEORY }) : "",
  );
}

// The point masses of one coefficient. Where a group is known they are its own: a few primes with
// a1 = 0 occur on every curve, and are no point mass.
function massesOf(coefficient, { about, plots, group }) {
  const masses = about.events.map((event, k) => ({ value: event[coefficient], found: plots.densities[k], exact: group?.densities[k] }));
  return masses.filter(({ value, found, exact }) => value !== null && (exact ?? found) > 0);
}

// For a1, a2 and a3.
function histograms(curve) {
  const { about, plots, group } = curve;
  return plots.histograms.map(({ first, counts }, i) => {
    const [low, high] = about.ranges[i];
    const shares = Array.from({ length: about.bins }, (_, bin) => (counts[bin - first] ?? 0) / plots.ideals);
    const masses = massesOf(i, curve);
    // The stored bins leave out every prime on such a value. Those that are no point mass go back.
    about.events.forEach((event, k) => {
      if (event[i] === null || masses.some(({ value }) => value === event[i])) return;
      // The value may be the edge of two bins, which then share it.
      const place = (event[i] - low) / (high - low) * about.bins;
      for (const bin of [Math.floor(place), Math.max(0, Math.ceil(place) - 1)]) shares[bin] += plots.densities[k] / 2;
    });
    return histogram({ title: `a${"₁₂₃"[i]}`, range: about.ranges[i], shares, profile: group?.profile[i] ?? [], name: group?.name, masses, primes: plots.primes });
  });
}

// For the second moments of a1, a2 and a3.
function convergences({ about, plots, group }) {
  return about.followed.map((exponents, i) => convergence({
    title: `mean of ${monomial(exponents)} for p < N`,
    points: plots.bounds.map((bound, k) => ({ bound, value: plots.snapshots[k][i] })),
    error: plots.errors[about.moments.findIndex(other => monomial(other) === monomial(exponents))] ?? 0,
    limit: group?.limits[i],
  }));
}

// A bar for each `name`, on a logarithmic scale, since the rare groups are the point.
function groupCounts(groups) {
  const ROW = 18, NAMES = 170, LONGEST = 280;
  const most = Math.max(...groups.map(({ count }) => count));
  const rows = groups.map(({ name, count }, i) => {
    const width = LONGEST * Math.log1p(count) / Math.log1p(most), y = TOP + i * ROW;
    return [
      nameLabel(name, { x: NAMES - 6, y: y + 11, "text-anchor": "end" }),
      shape("rect", { x: NAMES, y, width, height: ROW - 4, fill: DATA }),
      label(count, { x: NAMES + width + 5, y: y + 11 }),
    ];
  });
  const title = "curves with each group, on a logarithmic scale";
  return drawing(title, NAMES + LONGEST + 70, TOP + groups.length * ROW, label(title, { x: NAMES, y: 14, "font-size": 13 }), rows);
}

// One file: for each of `figures`, a row with the `coefficients`, which count from 0.
function curveSheet({ curve, figures, coefficients }) {
  const rows = figures.map(figure => ({ histograms, convergence: convergences })[figure](curve));
  const drawings = rows.flatMap(row => coefficients.map(i => row[i]));
  return drawings.length === 1 ? drawings[0] : sheet(figures.join(" and "), drawings, coefficients.length);
}
