// What all parts of the page use. Users' text enters it only as text nodes.

const byId = id => document.getElementById(id);
const data = id => JSON.parse(byId(id).textContent);
const about = data("about");

function element(tag, properties, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children.filter(child => child !== undefined && child !== null));
  return node;
}

// Our own text: the name of a group, an algebra or an equation.
function mathematics(text) {
  const tags = { variable: "i", sub: "sub", sup: "sup" };
  return element("span", { className: "math" }, ...runsOf(text).map(run => tags[run.kind] ? element(tags[run.kind], {}, run.text) : run.text));
}

const groupName = label => about.groups[label]?.name ?? "";
const verdictOf = curve => curve.verdict + (curve.missed ? ", not as expected" : "");
const count = n => n.toLocaleString("en");
// What rounds to zero has no sign.
const fixed = (x, decimals) => x.toFixed(decimals).replace(/^-(?=[0.]*$)/, "");
const figures = x => x === null || x === undefined ? "" : Math.abs(x) >= 1000 ? x.toFixed(0) : x.toPrecision(4);
const lmfdb = label => element("a", { href: `https://www.lmfdb.org/SatoTateGroup/${label}`, rel: "noreferrer" }, label);
// The name of a group, or else the text itself.
const named = key => Object.hasOwn(about.groups, key) ? mathematics(groupName(key)) : key;
const linkTo = curve => `#curve=${encodeURIComponent(curve.name)}`;
