// Times the playground against the native interpreter, in one run. docs/performance.md has the method.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync, readdirSync } from "node:fs";
import { LISP704, PLAYGROUND, browser, link, playground } from "./browser.js";

const ROUNDS = 3;
const OPENINGS = 9;
const median = (numbers) => numbers.toSorted((one, other) => one - other)[Math.floor(numbers.length / 2)];

/** Opens the page in a new context, and gives the milliseconds at which it said that it was running, and done. */
async function timed(address) {
  const context = await browser.newContext();
  await context.addInitScript(() => {
    globalThis.times = {};
    const note = () => (globalThis.times[document.getElementById("status")?.textContent.slice(0, 4)] ??= performance.now());
    new MutationObserver(note).observe(document, { childList: true, subtree: true });
  });
  const { page, answers } = await playground(address, context);
  const { Runn: running, Done: done } = await page.evaluate(() => globalThis.times);
  const result = { running, done, answers: await answers() };
  await context.close();
  return result;
}

const openings = [];
for (let round = 0; round < OPENINGS; round += 1) openings.push((await timed(PLAYGROUND)).done);
console.log(`opening to answers: median ${median(openings).toFixed(0)} ms, worst ${Math.max(...openings).toFixed(0)} ms`);

const wanted = process.argv.slice(2);
// The peers have a version of each program that is a benchmark.
const names = readdirSync("tests/bench/peers").filter((file) => file.endsWith(".ss")).map((file) => file.slice(0, -".ss".length));
const ratios = [];
console.log("| program | native, s | playground, s | ratio |\n|---|---|---|---|");
for (const name of names.filter((own) => wanted.length === 0 || wanted.includes(own))) {
  const file = `tests/bench/${name}.lisp`;
  let native = Infinity;
  let page = Infinity;
  for (let round = 0; round < ROUNDS; round += 1) {
    const start = performance.now();
    const output = execFileSync(LISP704, ["--engine", "interpret", file], { encoding: "utf8" });
    native = Math.min(native, performance.now() - start);
    const { running, done, answers } = await timed(link(readFileSync(file, "utf8")));
    assert.deepEqual(answers, output.trimEnd().split("\n"), name);
    page = Math.min(page, done - running);
  }
  ratios.push(page / native);
  console.log(`| \`${name}\` | ${(native / 1000).toFixed(2)} | ${(page / 1000).toFixed(2)} | ${(page / native).toFixed(2)} |`);
}
console.log(`| geometric mean | | | ${Math.exp(ratios.reduce((sum, ratio) => sum + Math.log(ratio), 0) / ratios.length).toFixed(2)} |`);
await browser.close();
