// All about one curve. `page_data.rs` describes the objects that it reads.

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
    element("h3", {}, "Normalised coefficients", element("span", { className: "quiet" }, ...(group ? [" (blue), and ", named(curve.label), " (orange)"] : []))),
    element("div", { className: "grid" }, ...distributions),
    element("h3", {}, "Convergence", element("span", { className: "quiet" }, ", with a band of two standard errors")),
    element("div", { className: "grid" }, ...trends),
  ];
}

function momentsOf(plots, group) {
  const rows = plots.moments.map((value, i) => {
    const error = plots.errors[i];
    const exact = group?.moments[i];
    const apart = group && error ? fixed((value - exact) / error, 1) : "";
    const difference = isFarOff(value, error, exact) ? element("span", { className: "alarm" }, `far off: ${apart}`) : apart;
    return [monomial(about.moments[i]), figures(value), error?.toPrecision(2) ?? "", String(exact ?? ""), difference];
  });
  return table("Moments", ["", "curve", "s.e.", "group", "difference/s.e."], [1, 2, 3, 4], rows);
}

// In a sentence, a formula starts with a word that has a script or a bracket inside. Signs join further words to it.
const FORMULA = /((?:Q x )*[A-Z\d]\w*[_^([][^ ]*?(?: [x+-] [^ ]+?)*(?! [x+-] )(?=[.,]?(?: |$)))/;

// Some facts are a formula, perhaps between words.
function withMathematics(name, value) {
  if (name === "reason") return element("span", {}, ...value.split(FORMULA).map((part, i) => i % 2 ? mathematics(part) : part));
  if (name === "component group") return mathematics(value.replaceAll(/(?<=[A-Z])\d+/g, "_{$&}"));
  if (name !== "endomorphisms" && name !== "endomorphism field") return value;
  const [, before, formula, after] = value.match(/^(at most |the base field|not abelian)?(.*?)(, if the group is right)?$/);
  return element("span", {}, before, mathematics(formula), after);
}

function showCurve(curve) {
  const block = data(`details-${Math.floor(curve.index / about.curvesPerBlock)}`);
  const { bound, field, message, badPrimes, obstructions, expected, explanation, matches, plots } = block[curve.index % about.curvesPerBlock];
  const group = about.groups[curve.label]?.plots ?? undefined;
  const facts = [
    ["equations", curve.equations && mathematics(curve.equations)],
    ["field", field && mathematics(field)],
    ["conic", obstructions && `pointless, obstructed at ${obstructions.replaceAll(",", ", ").replace("inf", "∞")}`],
    ["primes", plots && `${count(curve.primes)} below ${count(bound)}; bad odd primes below ${count(bound)}: ${badPrimes.join(", ") || "none"}`],
    ["group", curve.label && element("span", {}, named(curve.label), ", ", lmfdb(curve.label), " in the LMFDB")],
    ["expected", expected && element("span", {}, named(expected), `, ${expected}`)],
    ["verdict", element("span", { className: curve.missed ? "alarm" : "" }, verdictOf(curve))],
    ...explanation.map(({ name, value }) => [name, withMathematics(name, value)]),
    ["note", message],
  ].filter(([, value]) => value).flatMap(([name, value]) => [element("dt", {}, name), element("dd", {}, value)]);
  const ranking = matches.map(({ rank, label, score, consistent }) =>
    [String(rank), lmfdb(label), named(label), fixed(score, score < -1000 ? 0 : 1), consistent ? "yes" : "no"]);
  byId("detail").replaceChildren(
    element("h2", {}, element("a", { href: linkTo(curve), title: "A link to this curve" }, curve.name)),
    element("dl", {}, ...facts),
    ...(plots ? plotsOf(curve, plots, group) : []),
    element("div", { className: "grid" }, plots && momentsOf(plots, group),
      plots && table("Best groups, by log-likelihood", ["rank", "label", "group", "score", "consistent"], [3], ranking)),
  );
  byId("detail").hidden = false;
}
