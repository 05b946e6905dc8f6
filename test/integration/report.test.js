import { execFileSync } from "node:child_process";
import { chromium } from "playwright-core";
import { afterAll, beforeAll, expect, test } from "vitest";
import { normalRows } from "../support/data.js";
import { scratch } from "../support/scratch.js";

const MARKUP = `</td><img src=x onerror="document.title='run'"><script>document.title='run'</script>`;
const FILE = "<b>it's & more.jsonl";
let browser;

beforeAll(async () => {
  const executablePath = process.env.CHROMIUM ?? execFileSync("which", ["chromium"], { encoding: "utf8" }).trim();
  browser = await chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] });
});
afterAll(() => browser?.close());

const folder = () =>
  scratch({
    [FILE]: normalRows(40, 200)
      .map((v, at) => `${JSON.stringify({ id: MARKUP + at, v })}\n`)
      .join(""),
  });

async function show(here) {
  const page = await (await browser.newContext({ offline: true })).newPage();
  const events = [];
  page.on("request", (request) => events.push(request.url()));
  page.on("console", (message) => events.push(message.text()));
  const url = `file://${here.path("r.html")}`;
  await page.goto(url);
  expect(events).toEqual([url]);
  return page;
}

test.each([
  [["fit", FILE, "--eps", 0.3], 0, /^PASS/, 4],
  [["fit", FILE, "--k", 39], 0, /^PASS/, 4],
  [["verify", FILE, "--k", 20, "--max-attempts", 3, "--metric", "dot"], 1, /^FAIL/, 4],
  [["verify", FILE, "out.npy", "--eps", 0.9, "--pairs", 100], 0, /^No violations in 100 sampled pairs/, 3],
])(
  "the report of %j works offline, keeps text as text, and can be reproduced",
  async (words, status, headline, charts) => {
    const here = folder();
    here.ok(["reduce", FILE, "--k", 100, "-o", "out.npy"]);
    const result = here.jl([...words, "--report", "r.html", "--json"]);
    expect(result.status, result.stderr).toBe(status);
    const page = await show(here);

    expect(await page.locator("body > :first-child").textContent()).toMatch(headline);
    const boxes = await Promise.all((await page.locator("figure > svg").all()).map((chart) => chart.boundingBox()));
    expect(boxes.map((box) => box.width > 400 && box.height > 200)).toEqual(Array(charts).fill(true));
    expect(await page.locator("#histogram rect").count()).toBeGreaterThan(80);
    expect(await page.locator("#distances circle").count()).toBeGreaterThan(100);
    expect(await page.content()).not.toMatch(/NaN|undefined/);

    expect(await page.locator("img, script, b").count()).toBe(0);
    expect(await page.title()).toContain(FILE);
    const [row] = JSON.parse(result.stdout).worstPair;
    expect(await page.locator("#worst td").first().textContent()).toBe(`${MARKUP}${row - 1} (row ${row})`);
    expect(here.shell(`${await page.locator("#command").textContent()} --json`).stdout).toBe(result.stdout);
  },
);

test("a ratio on the edge of the band is not marked as outside", async () => {
  const here = scratch({ "a.csv": "0,0\n1,3\n", "b.csv": "0,0,0\n1,3,1\n" });
  here.ok("verify a.csv b.csv --eps 0.1 --report r.html");
  const page = await show(here);
  expect(await page.locator("#worst td").last().textContent()).toBe("1.1");
  expect(await page.locator("td.outside").count()).toBe(0);
});
