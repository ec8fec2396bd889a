// Drives the report in Chromium. `scripts/browser-trial` runs this.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, test } from "node:test";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";

const HOSTILE = "<img src=x onerror=alert(1)> & #1";
const SURVEY = `bound = 2000
[[family]]
name = "f"
equation = "y^2 = x^8 + a*x^4 + b"
parameters = { a = [3, 14, 25], b = [0, 1, 2] }
[[curve]]
name = "${HOSTILE}"
equation = "y^2 = x^7 - 15*x^4 + 1"
[[curve]]
name = "generic"
equation = "y^2 = x^7 - x + 1"
`;

const folder = mkdtempSync(join(tmpdir(), "satotate-"));
const satotate = (...words) => execFileSync(process.env.SATOTATE_PROGRAM, words, { cwd: folder, encoding: "utf8", stdio: "pipe" });
writeFileSync(join(folder, "s.toml"), SURVEY);
satotate("run", "s.toml", "--out", "r");
satotate("report", "r");
const address = pathToFileURL(join(folder, "r/report.html")).href;

const browser = await chromium.launch({ executablePath: process.env.CHROMIUM });
after(async () => {
  await browser.close();
  rmSync(folder, { recursive: true });
});

// A test on a fresh page, which must raise no error and fetch nothing.
function onPage(title, options, body) {
  test(title, async () => {
    const page = await browser.newPage(options);
    const faults = [];
    page.on("pageerror", error => faults.push(error));
    page.on("dialog", dialog => faults.push(dialog.message()));
    page.on("request", request => request.url().startsWith("http") && faults.push(request.url()));
    await page.goto(address);
    await body(page);
    assert.deepEqual(faults, []);
    await page.close();
  });
}

const column = (page, n) => page.locator(`#curves td:nth-child(${n})`).allTextContents();
const opens = (page, name) => page.locator("#detail h2").getByText(name, { exact: true }).waitFor();

onPage("it opens on the rarest curve", {}, async page => {
  // The Jacobian of y² = x⁸ + 14x⁴ + 1 is the cube of an elliptic curve, and no other here is.
  await opens(page, "f:a=14,b=1");
  assert.doesNotMatch(await page.locator("#detail dl").textContent(), /[_^]/);
});

onPage("a heading sorts, both ways", {}, async page => {
  const heading = page.locator("#curves th button", { hasText: "a₁⁴" });
  for (const sign of [1, -1]) {
    await heading.click();
    const values = (await column(page, 8)).filter(Boolean).map(Number);
    assert.equal(values.length, 8);
    assert.deepEqual(values, values.toSorted((a, b) => sign * (a - b)));
  }
});

onPage("a search finds names and groups", {}, async page => {
  await page.fill("#search", "a=25");
  assert.deepEqual(await column(page, 1), ["f:a=25,b=0", "f:a=25,b=1", "f:a=25,b=2"]);
  await page.fill("#search", "usp(6)");
  assert.deepEqual(await column(page, 1), [HOSTILE, "generic"]);
});

onPage("a row opens its curve, set as mathematics, and the address leads back to it", {}, async page => {
  await page.locator("#curves tbody tr", { hasText: HOSTILE }).click();
  await opens(page, HOSTILE);
  const equation = page.locator("#detail dd").first();
  assert.equal(await equation.textContent(), "y2 = x7 − 15x4 + 1");
  assert.deepEqual(await equation.locator("sup").allTextContents(), ["2", "7", "4"]);
  assert.doesNotMatch((await column(page, 3)).join(), /[_{}]/);
  await page.reload();
  await opens(page, HOSTILE);
});

onPage("a click on the map opens the curve there", {}, async page => {
  const { width, height } = await page.locator("#map").boundingBox();
  // The plane is inset by its axes, and the marks stand in the middles of its thirds.
  const position = { x: 56 + (width - 70) * 5 / 6, y: 12 + (height - 48) / 6 };
  await page.locator("#map").click({ position });
  await opens(page, "f:a=25,b=2");
});

onPage("a saved figure is the one that `plot` draws", {}, async page => {
  await page.goto(`${address}#curve=generic`);
  await opens(page, "generic");
  const [download] = await Promise.all([page.waitForEvent("download"), page.getByText("Save SVG").first().click()]);
  assert.equal(download.suggestedFilename(), "generic-a1.svg");
  assert.equal(readFileSync(await download.path(), "utf8"), satotate("plot", "r", "generic", "--coefficient", "1").trimEnd());
});

onPage("nothing sticks out at 400 pixels", { viewport: { width: 400, height: 800 } }, async page => {
  assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 400);
});

onPage("it follows dark mode", { colorScheme: "dark" }, async page => {
  const brightness = (selector, property) =>
    page.locator(selector).first().evaluate((node, name) => Number(getComputedStyle(node)[name].match(/\d+/)[0]), property);
  assert.ok(await brightness("body", "backgroundColor") < 64);
  assert.ok(await brightness("figure text", "fill") > 192);
});
