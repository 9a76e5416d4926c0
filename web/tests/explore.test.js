// Drives the page that `lisp704 explore` writes. LISP704 names the program; SCREENSHOTS, a folder for pictures.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, test } from "node:test";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";

const folder = mkdtempSync(join(tmpdir(), "lisp704-"));
const browser = await chromium.launch({
  executablePath: execFileSync("which", ["chromium"], { encoding: "utf8" }).trim(),
  args: ["--disable-gpu", "--disable-quic"],
});
after(async () => {
  await browser.close();
  rmSync(folder, { recursive: true });
});

const REVERSE = ["--free", "10", "-e", "rev[x] = [null[x] → NIL; T → append[rev[cdr[x]]; list[car[x]]]]", "-e", "rev[(A, (B), C, D, E)]"];

async function open(words, options = {}) {
  const file = join(folder, "page.html");
  execFileSync(process.env.LISP704, ["explore", ...words, "-o", file], { stdio: "pipe" });
  const page = await browser.newPage(options);
  const trouble = [];
  page.on("pageerror", (error) => trouble.push(error.message));
  page.on("console", (message) => trouble.push(message.text()));
  page.on("request", (request) => request.isNavigationRequest() || trouble.push(request.url()));
  await page.goto(pathToFileURL(file).href);
  const text = (id) => page.locator(`#${id}`).textContent();
  const registers = (state) => page.locator(`#map .${state}`).count();
  return { page, trouble, text, registers };
}

test("buttons, keys and the slider move through the reduction", async () => {
  const { page, trouble, text } = await open(["-e", "ff[((A · B) · C)]"]);
  assert.equal(await text("expression"), "ff[((A · B) · C)]");
  await page.click("#forward");
  await page.keyboard.press("ArrowRight");
  assert.equal(await page.locator("#expression mark").textContent(), "atom[((A · B) · C)]");
  assert.match(await text("calls"), /ffx = \(\(A · B\) · C\)/);
  assert.equal(await page.locator("#diagram rect").count(), 2);
  await page.keyboard.press("End");
  assert.equal(await text("expression"), "= A");
  await page.click("#back");
  assert.equal(await text("expression"), "= [T → A; T → ff[car[A]]]");
  await page.locator("#slider").fill("0");
  assert.equal(await page.locator("#source mark").textContent(), "ff[((A · B) · C)]");
  assert.deepEqual(trouble, []);
});

test("a reclamation marks, then sweeps, and cons takes a swept register", async () => {
  const { page, trouble, text, registers } = await open(REVERSE);
  assert.equal(await registers("free"), 10);
  await page.click("#reclamation");
  assert.match(await text("note"), /none is free/);
  assert.equal(await registers("free"), 0);
  const all = await registers("used");
  await page.keyboard.press("ArrowRight");
  const marked = await registers("marked");
  assert.ok(marked > 0 && marked < all);
  assert.match(await text("note"), new RegExp(`^Mark: .* ${marked}\\.$`));
  await page.keyboard.press("ArrowRight");
  assert.deepEqual([await registers("marked"), await registers("used"), await registers("swept")], [0, marked, all - marked]);
  await page.keyboard.press("ArrowRight");
  assert.deepEqual([await registers("taken"), await registers("free")], [1, all - marked - 1]);
  await page.keyboard.press("End");
  assert.equal(await text("expression"), "= (E, D, C, (B), A)");
  assert.deepEqual(trouble, []);
});

test("an atom stays text", async () => {
  const atom = "|</script><img src=x>|";
  const { page, trouble, text } = await open(["-e", `cons[${atom}; NIL]`]);
  await page.keyboard.press("End");
  assert.equal(await text("expression"), `= (${atom})`);
  assert.ok((await text("diagram")).includes(atom));
  assert.equal(await page.locator("img").count(), 0);
  assert.deepEqual(trouble, []);
});

test("the page says when the recording reached its limit", async () => {
  const { page, text } = await open(["--record", "5", ...REVERSE]);
  assert.ok(await page.locator("#limit").isVisible());
  await page.keyboard.press("End");
  assert.match(await text("note"), /The value is \(E, D, C, \(B\), A\)/);
});

for (const [name, width, height] of [["phone", 375, 740], ["projector", 1280, 720]]) {
  for (const colorScheme of ["light", "dark"]) {
    test(`it fits a ${name}, in ${colorScheme} colours`, async () => {
      const { page } = await open(REVERSE, { viewport: { width, height }, colorScheme, reducedMotion: "reduce" });
      await page.keyboard.press("r");
      await page.keyboard.press("ArrowRight");
      assert.ok(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth));
      const paper = await page.evaluate(() => getComputedStyle(document.body).backgroundColor);
      assert.equal(paper === "rgb(255, 255, 255)", colorScheme === "light");
      if (process.env.SCREENSHOTS) {
        await page.screenshot({ path: join(process.env.SCREENSHOTS, `${name}-${colorScheme}.png`), fullPage: true });
      }
    });
  }
}
