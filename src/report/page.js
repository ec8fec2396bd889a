// The page. `page_data.rs` describes the objects that it reads. Users' text enters it only as text nodes.

const PAGE = 25;
const byId = id => document.getElementById(id);
const data = id => JSON.parse(byId(id).textContent);
const about = data("about");
const families = data("families");
const curves = [];
for (let block = 0; block < about.blocks; block++) {
  for (const row of data(`rows-${block}`)) curves.push({ index: curves.length, ...row });
}
const view = { family: undefined, group: undefined, column: undefined, descending: false, first: 0, sorted: curves, shown: curves, open: undefined };

function element(tag, properties, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children.filter(child => child !== undefined && child !== null));
  return node;
}

const groupName = label => about.groups[label]?.name ?? "";
const kindOf = curve => curve.label ?? curve.verdict;
const inFamily = curve => view.family === undefined || curve.family === view.family;
const verdictOf = curve => curve.verdict + (curve.missed ? ", not as expected" : "");
const count = n => n.toLocaleString("en");
// What rounds to zero has no sign.
const fixed = (x, decimals) => x.toFixed(decimals).replace(/^-(?=[0.]*$)/, "");
const figures = x => x === null || x === undefined ? "" : Math.abs(x) >= 1000 ? x.toFixed(0) : x.toPrecision(4);
const lmfdb = label => element("a", { href: `https://www.lmfdb.org/SatoTateGroup/${label}`, rel: "noreferrer" }, label);

const columns = [
  { title: "curve", value: curve => curve.name },
  { title: "label", value: curve => curve.label },
  { title: "group", value: curve => groupName(curve.label) },
  { title: "verdict", value: verdictOf },
  { title: "pointless", value: curve => curve.pointless },
  { title: "primes", value: curve => curve.primes || null, format: count },
  ...about.headline.map((exponents, i) => ({ title: monomial(exponents), value: curve => curve.moments[i], format: figures })),
];

// The counts are of the chosen family, or of all curves.
function showSummary() {
  const counts = new Map();
  for (const curve of curves.filter(inFamily)) counts.set(kindOf(curve), (counts.get(kindOf(curve)) ?? 0) + 1);
  const isGroup = key => Object.hasOwn(about.groups, key);
  const keys = [...counts.keys()].sort((a, b) => isGroup(b) - isGroup(a) || counts.get(a) - counts.get(b) || (a < b ? -1 : 1));
  byId("scope").textContent = view.family === undefined ? "" : `, in ${families[view.family].name}`;
  byId("summary").replaceChildren(...keys.map(key => element("button", {
    title: about.groups[key]?.identity ?? "",
    onclick() {
      view.group = view.group === key ? undefined : key;
      for (const button of byId("summary").children) button.ariaPressed = button === this && view.group === key;
      filter();
    },
  }, element("b", {}, count(counts.get(key))), groupName(key) || key, isGroup(key) ? element("small", {}, key) : null)));
}

function showTotals() {
  const groups = new Set(curves.map(curve => curve.label).filter(Boolean));
  byId("totals").textContent = `Curves: ${count(curves.length)}. Sato–Tate groups: ${groups.size}.`;
  const missed = curves.filter(curve => curve.missed);
  byId("missed").hidden = !missed.length;
  byId("missed").textContent = `Expectation failed (${count(missed.length)}): ${missed.slice(0, 10).map(curve => curve.name).join(", ")}`;
}

// A click on a row chooses that family, and a second click chooses all again.
function showFamilies() {
  const headings = ["name", "members", "sought", "dropped", "rows", "distinct over Q̄", "groups"];
  const cell = (tag, text, i) => element(tag, { className: i && i !== 2 ? "number" : "" }, text);
  const rows = families.map(({ name, rows, distinct, groups, sought, dropped }, family) => {
    const cells = [name, count(rows + dropped), sought ?? "", sought === null ? "" : count(dropped), count(rows), distinct === null ? "" : count(distinct), count(groups)];
    const choose = () => chooseFamily(view.family === family ? undefined : family);
    const properties = { className: view.family === family ? "open" : "", tabIndex: 0, onclick: choose };
    properties.onkeydown = event => { if (event.key === "Enter") choose(); };
    return element("tr", properties, ...cells.map((text, i) => cell("td", text, i)));
  });
  const head = element("thead", {}, element("tr", {}, ...headings.map((text, i) => cell("th", text, i))));
  byId("family-table").replaceChildren(head, element("tbody", {}, ...rows));
  byId("by-family").hidden = !families.length;
}

function chooseFamily(family) {
  Object.assign(view, { family, group: undefined });
  showFamilies();
  showSummary();
  filter();
  if (families[family]?.parameters.length && families[family].rows) {
    byId("map-family").value = family;
    chooseAxes();
  }
}

function chooseAxes() {
  const { parameters } = families[byId("map-family").value];
  for (const id of ["map-x", "map-y"]) byId(id).replaceChildren(...parameters.map((name, i) => element("option", { value: i }, name)));
  byId("map-y").selectedIndex = parameters.length > 1 ? 1 : 0;
  byId("map-y").parentNode.hidden = parameters.length === 1;
  showMap();
}

// Curves that differ only in the other parameters share a place.
function showMap() {
  const [family, i, j] = ["map-family", "map-x", "map-y"].map(id => Number(byId(id).value));
  const { parameters } = families[family];
  const isLine = parameters.length === 1;
  const points = curves.filter(curve => curve.family === family)
    .map(curve => ({ x: curve.values[i], y: isLine ? 0 : curve.values[j], kind: kindOf(curve), curve }))
    .filter(({ x, y }) => x !== null && y !== null);
  const canvas = byId("map");
  const { kinds, pointAt } = drawMap(canvas, points, isLine ? parameters : [parameters[i], parameters[j]]);
  byId("legend").replaceChildren(...kinds.map(({ kind, count: members, colour }) =>
    element("div", {}, element("i", { style: `background: ${colour}` }), `${groupName(kind) || kind} `, element("span", { className: "quiet" }, count(members)))));
  canvas.onmousemove = ({ offsetX, offsetY }) => {
    const curve = pointAt(offsetX, offsetY)?.curve;
    byId("map-hint").textContent = curve ? `${curve.name}: ${groupName(curve.label) || curve.verdict}` : "";
  };
  canvas.onclick = ({ offsetX, offsetY }) => {
    const curve = pointAt(offsetX, offsetY)?.curve;
    if (curve) openCurve(curve);
  };
}

function setUpMap() {
  const options = families.flatMap(({ name, parameters, rows }, i) => parameters.length && rows ? [element("option", { value: i }, name)] : []);
  if (!options.length) return;
  byId("map-section").hidden = false;
  byId("map-family").append(...options);
  byId("map-family").onchange = chooseAxes;
  byId("map-x").onchange = byId("map-y").onchange = window.onresize = showMap;
  chooseAxes();
}

function openCurve(curve) {
  showCurve(curve);
  byId("detail").scrollIntoView({ behavior: "smooth" });
}

function sortBy(column) {
  view.descending = view.column === column && !view.descending;
  view.column = column;
  // Padding the numbers in a name sorts table:9 before table:10, and is far quicker than a collator.
  const natural = value => typeof value === "string" ? value.toLowerCase().replace(/\d+/g, digits => digits.padStart(10, "0")) : value;
  const keys = curves.map(curve => natural(column.value(curve) ?? null)), sign = view.descending ? -1 : 1;
  const order = (a, b) => (a === null) - (b === null) || sign * (a < b ? -1 : a > b ? 1 : 0);
  view.sorted = [...curves].sort((a, b) => order(keys[a.index], keys[b.index]));
  columns.forEach((other, i) => {
    byId("curves").tHead.rows[0].cells[i].ariaSort = other !== column ? "none" : view.descending ? "descending" : "ascending";
  });
  filter();
}

function filter() {
  const words = byId("search").value.toLowerCase().split(/\s+/).filter(Boolean);
  const text = curve => curve.text ??= [curve.name, curve.equations, curve.label, groupName(curve.label), verdictOf(curve)].join(" ").toLowerCase();
  const inGroup = curve => view.group === undefined || view.group === kindOf(curve);
  view.shown = view.sorted.filter(curve => inFamily(curve) && inGroup(curve) && words.every(word => text(curve).includes(word)));
  showPage(0);
}

function showPage(first) {
  view.first = first;
  const page = view.shown.slice(first, first + PAGE);
  const cell = (curve, { value, format }) => {
    const found = value(curve);
    const text = found === null ? "" : (format ?? String)(found);
    return element("td", { className: format ? "number" : curve.missed ? "alarm" : "" }, text);
  };
  byId("curves").tBodies[0].replaceChildren(...page.map(curve => {
    const choose = () => openCurve(curve);
    const properties = { className: curve === view.open ? "open" : "", tabIndex: 0, title: curve.equations, onclick: choose };
    properties.onkeydown = event => { if (event.key === "Enter") choose(); };
    return element("tr", properties, ...columns.map(column => cell(curve, column)));
  }));
  byId("position").textContent = page.length ? `${count(first + 1)}–${count(first + page.length)} of ${count(view.shown.length)}` : "no curves";
  byId("previous").disabled = first === 0;
  byId("next").disabled = first + PAGE >= view.shown.length;
}

function saveable(svg, curve, what) {
  const save = () => {
    const href = URL.createObjectURL(new Blob([svg], { type: "image/svg+xml" }));
    element("a", { href, download: `${curve.name.replace(/[^\p{L}\p{N}-]+/gu, "_").slice(0, 80)}-${what}.svg` }).click();
    setTimeout(() => URL.revokeObjectURL(href), 10000);
  };
  return element("figure", {}, new DOMParser().parseFromString(svg, "image/svg+xml").documentElement, element("button", { onclick: save }, "Save SVG"));
}

function table(title, headings, numeric, rows) {
  const row = (tag, cells) => element("tr", {}, ...cells.map((cell, i) => element(tag, { className: numeric.includes(i) ? "number" : "" }, cell)));
  const body = element("table", {}, row("th", headings), ...rows.map(cells => row("td", cells)));
  return element("div", {}, element("h3", {}, title), element("div", { className: "scroll" }, body));
}

function plotsOf(curve, plots, group) {
  const distributions = histograms({ about, plots, group }).map((svg, i) => saveable(svg, curve, `a${i + 1}`));
  const trends = convergences({ about, plots, group }).map((svg, i) => saveable(svg, curve, `convergence-a${i + 1}`));
  return [
    element("h3", {}, "Normalised coefficients", element("span", { className: "quiet" }, group ? ` (blue), and ${groupName(curve.label)} (orange)` : "")),
    element("div", { className: "grid" }, ...distributions),
    element("h3", {}, "Convergence"),
    element("div", { className: "grid" }, ...trends),
  ];
}

function momentsOf(plots, group) {
  const rows = plots.moments.map((value, i) => {
    const error = plots.errors[i];
    const exact = group?.moments[i];
    const difference = group && error ? fixed((value - exact) / error, 1) : "";
    return [monomial(about.moments[i]), figures(value), error?.toPrecision(2) ?? "", String(exact ?? ""), difference];
  });
  return table("Moments", ["", "curve", "s.e.", "group", "difference/s.e."], [1, 2, 3, 4], rows);
}

function showCurve(curve) {
  const block = data(`details-${Math.floor(curve.index / about.curvesPerBlock)}`);
  const { bound, field, message, badPrimes, obstructions, expected, explanation, matches, plots } = block[curve.index % about.curvesPerBlock];
  const group = about.groups[curve.label]?.plots ?? undefined;
  const facts = [
    ["equations", curve.equations],
    ["field", field],
    ["conic", obstructions && `pointless, obstructed at ${obstructions.replaceAll(",", ", ").replace("inf", "∞")}`],
    ["primes", plots && `${count(curve.primes)} below ${count(bound)}; bad odd primes below ${count(bound)}: ${badPrimes.join(", ") || "none"}`],
    ["group", curve.label && element("span", {}, `${groupName(curve.label)}, `, lmfdb(curve.label), " in the LMFDB")],
    ["expected", expected && `${groupName(expected)}, ${expected}`],
    ["verdict", element("span", { className: curve.missed ? "alarm" : "" }, verdictOf(curve))],
    ...explanation.map(({ name, value }) => [name, value]),
    ["note", message],
  ].filter(([, value]) => value).flatMap(([name, value]) => [element("dt", {}, name), element("dd", {}, value)]);
  const ranking = matches.map(({ rank, label, score, consistent }) =>
    [String(rank), lmfdb(label), groupName(label), fixed(score, score < -1000 ? 0 : 1), consistent ? "yes" : "no"]);
  byId("detail").replaceChildren(
    element("h2", {}, curve.name),
    element("dl", {}, ...facts),
    ...(plots ? plotsOf(curve, plots, group) : []),
    element("div", { className: "grid" }, plots && momentsOf(plots, group),
      plots && table("Best groups, by log-likelihood", ["rank", "label", "group", "score", "consistent"], [3], ranking)),
  );
  byId("detail").hidden = false;
  view.open = curve;
  showPage(view.first);
}

byId("curves").tHead.append(element("tr", {}, ...columns.map(column =>
  element("th", { className: column.format ? "number" : "" }, element("button", { onclick: () => sortBy(column) }, column.title)))));
byId("search").oninput = filter;
byId("previous").onclick = () => showPage(view.first - PAGE);
byId("next").onclick = () => showPage(view.first + PAGE);
showTotals();
showFamilies();
showSummary();
setUpMap();
filter();
if (curves.length) showCurve(curves.find(curve => curve.primes) ?? curves[0]);
