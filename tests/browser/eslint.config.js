// The report's scripts are joined into one, so each may use what those before it declare.
import js from "@eslint/js";
import globals from "globals";
import { readFileSync } from "node:fs";

// QuickJS runs these too, and has no DOM.
const FIGURES = ["figures/mathematics.js", "figures/svg.js", "figures/plots.js"];
const PAGE = ["map.js", "elements.js", "curve.js", "page.js"];
const DECLARATION = /^(?:function|const) (\w+)|, ([A-Z_]+) =/gm;

const declared = {};
const scripts = [...FIGURES, ...PAGE].map(name => {
  const path = `src/report/${name}`;
  const languageOptions = { sourceType: "script", globals: { ...(PAGE.includes(name) ? globals.browser : {}), ...declared } };
  for (const [, first, further] of readFileSync(path, "utf8").matchAll(DECLARATION)) declared[first ?? further] = "readonly";
  return { files: [path], languageOptions, rules: { "no-unused-vars": ["error", { vars: "local" }] } };
});

export default [
  js.configs.recommended,
  { rules: { eqeqeq: "error", "prefer-const": "error", "no-var": "error" } },
  ...scripts,
  { files: ["tests/browser/*.js"], languageOptions: { globals: { ...globals.node, ...globals.browser } } },
];
