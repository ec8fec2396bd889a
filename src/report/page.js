// The page: its counts, its map and its table of curves. `page_data.rs` describes the objects that it reads.

const PAGE = 25;
const families = data("families");
const curves = [];
for (let block = 0; block < about.blocks; block++) {
  for (const row of data(`rows-${block}`)) curves.push({ index: curves.length, ...row });
}
const view = { family: undefined, group: undefined, column: undefined, descending: false, first: 0, sorted: curves, shown: curves, open: undefined };

const kindOf = curve => curve.label ?? curve.verdict;
const inFamily = curve => view.family === undefined || curve.family === view.family;

const columns = [
  { title: "curve", value: curve => curve.name, show: curve => element("a", { href: linkTo(curve), tabIndex: -1 }, curve.name) },
  { title: "label", value: curve => curve.label },
  { title: "group", value: curve => groupName(curve.label), show: curve => named(curve.label ?? "") },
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
  }, element("b", {}, count(counts.get(key))), named(key), isGroup(key) ? element("small", {}, key) : null)));
}

function showTotals() {
  const groups = new Set(curves.map(curve => curve.label).filter(Boolean));
  byId("totals").textContent = `Curves: ${count(curves.length)}. Sato–Tate groups: ${groups.size}.`;
  const candidates = data("unfinished");
  byId("in-progress").hidden = candidates === null;
  byId("in-progress").textContent = `This run has not finished: ${count(curves.length)} of ${count(candidates ?? 0)} candidates are done.`;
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
    element("div", {}, element("i", { style: `background: ${colour}` }), named(kind), " ", element("span", { className: "quiet" }, count(members)))));
  canvas.onmousemove = ({ offsetX, offsetY }) => {
    const curve = pointAt(offsetX, offsetY)?.curve;
    byId("map-hint").replaceChildren(...(curve ? [`${curve.name}: `, named(kindOf(curve))] : []));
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

function select(curve) {
  showCurve(curve);
  view.open = curve;
  showPage(view.first);
}

// The address names the curve, so that it can be shared, and the back button works.
function openCurve(curve) {
  if (linkedCurve() === curve) followLink();
  else location.hash = linkTo(curve);
}

function linkedCurve() {
  const name = new URLSearchParams(location.hash.slice(1)).get("curve");
  return curves.find(curve => curve.name === name);
}

function followLink() {
  const curve = linkedCurve();
  if (!curve) return;
  select(curve);
  byId("detail").scrollIntoView();
}

// A curve of the group that the fewest have. Among those, one with plots, and the latest in the classification.
function rarestCurve() {
  const counts = new Map();
  for (const { label } of curves) counts.set(label, (counts.get(label) ?? 0) + 1);
  const order = (a, b) => !a.label - !b.label || !a.primes - !b.primes || counts.get(a.label) - counts.get(b.label) || (b.label ?? "").localeCompare(a.label ?? "", "en", { numeric: true });
  return curves.reduce((best, curve) => order(curve, best) < 0 ? curve : best);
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
  const cell = (curve, { value, format, show }) => {
    const found = value(curve);
    const text = found === null ? "" : (format ?? String)(found);
    return element("td", { className: format ? "number" : curve.missed ? "alarm" : "" }, show ? show(curve) : text);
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

byId("curves").tHead.append(element("tr", {}, ...columns.map(column =>
  element("th", { className: column.format ? "number" : "" }, element("button", { onclick: () => sortBy(column) }, column.title)))));
byId("search").oninput = filter;
byId("previous").onclick = () => showPage(view.first - PAGE);
byId("next").onclick = () => showPage(view.first + PAGE);
showTotals();
showFamilies();
showSummary();
setUpMap();
matchMedia("(prefers-color-scheme: dark)").onchange = () => byId("map-section").hidden || showMap();
filter();
window.onhashchange = followLink;
if (linkedCurve()) followLink();
else if (curves.length) select(rarestCurve());
