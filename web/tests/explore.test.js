// Drives the page that `lisp704 explore` writes, and so the player. SCREENSHOTS may name a folder for pictures.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, test } from "node:test";
import { pathToFileURL } from "node:url";
import { LISP704, browser, isFirefox, saved, visit } from "./browser.js";

const folder = mkdtempSync(join(tmpdir(), "lisp704-"));
after(async () => {
  await browser.close();
  rmSync(folder, { recursive: true });
});

const REVERSE = ["--free", "10", "-e", "rev[x] = [null[x] → NIL; T → append[rev[cdr[x]]; list[car[x]]]]", "-e", "rev[(A, (B), C, D, E)]"];

async function open(words, options = {}) {
  const file = join(folder, "page.html");
  execFileSync(LISP704, ["explore", ...words, "-o", file], { stdio: "pipe" });
  const opened = await visit(pathToFileURL(file).href, await browser.newContext(options));
  return { ...opened, registers: (state) => opened.page.locator(`#map .${state}`).count() };
}

test("buttons, keys and the slider move through the reduction", async () => {
  const { page, trouble, text } = await open(["-e", "ff[((A · B) · C)]"]);
  assert.equal(await text("expression"), "ff[((A · B) · C)]");
  await page.click("#forward");
  await page.keyboard.press("ArrowRight");
  assert.equal(await page.locator("#expression mark").textContent(), "atom[((A · B) · C)]");
  assert.match(await text("calls"), /ffx = \(\(A · B\) · C\)/);
  assert.match(await text("note"), /atom does not hold of/);
  assert.equal(await page.locator("#diagram rect.used").count(), 2);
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
  const goTo = async (phase) => {
    while ((await page.getAttribute("body", "data-phase")) !== phase) await page.keyboard.press("ArrowRight");
  };
  assert.equal(await registers("free"), 10);
  await page.click("#reclamation");
  assert.match(await text("note"), /none is free/);
  const [used, garbage] = [await registers("used"), await registers("garbage")];
  assert.ok(garbage > 0);
  assert.equal(await page.locator("#diagram rect.garbage").count(), garbage);
  await goTo("sweep");
  assert.deepEqual([await registers("marked"), await registers("used"), await registers("swept")], [used, 0, garbage]);
  await goTo("freed");
  assert.equal(await page.locator("#diagram rect.free").count(), garbage);
  await page.keyboard.press("ArrowRight");
  assert.deepEqual([await registers("taken"), await registers("free")], [1, garbage - 1]);
  await page.keyboard.press("End");
  assert.equal(await text("expression"), "= (E, D, C, (B), A)");
  assert.deepEqual(trouble, []);
});

test("a square and its box are picked out together, by the pointer or the keys", async () => {
  const { page, text } = await open(REVERSE);
  await page.click("#reclamation");
  const isTied = async () => {
    const location = Number(await page.getAttribute("#diagram .chosen", "data-registers"));
    assert.equal(await page.textContent("#map .chosen"), location.toString(8));
  };
  await page.locator("#map .garbage").first().hover();
  await isTied();
  assert.match(await text("register"), /is garbage/);
  await page.locator("#diagram rect.used").first().hover();
  await isTied();
  const [position, register] = [await text("position"), await text("register")];
  await page.press("#map", "ArrowRight");
  assert.equal(await text("position"), position);
  assert.notEqual(await text("register"), register);
});

test("a call can be stepped over, and the rest played", async () => {
  const { page, text } = await open(["-e", "cons[ff[((A))]; B]"]);
  await page.click("#forward");
  await page.click("#over");
  assert.equal(await text("expression"), "= cons[A; B]");
  await page.keyboard.press("Home");
  await page.click("#play");
  assert.equal(await text("play"), "Pause");
  await page.getByText(/^3 of/).waitFor();
  await page.keyboard.press("p");
  assert.equal(await text("play"), "Play");
});

test("what is folded can be shown", async () => {
  const { page, text } = await open(["corpus/lisp/diff.lisp"]);
  await page.locator("#slider").fill("2");
  assert.match(await text("expression"), /→ …/);
  await page.check("#unfold");
  assert.match(await text("expression"), /^[^…]*\n +eq\[car[^…]*maplist[^…]*$/);
});

test("the picture is saved as it stands", async () => {
  const { page } = await open(REVERSE);
  await page.click("#reclamation");
  const { name, bytes } = await saved(page, () => page.click("#save"));
  assert.match(name, /^memory-at-step-\d+-of-\d+\.svg$/);
  assert.match(bytes.toString(), /^<svg xmlns="http:\/\/www.w3.org\/2000\/svg"[^]*class="garbage"[^>]*stroke-dasharray/);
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
    test(`it fits a ${name}, in ${colorScheme} colours`, { skip: isFirefox && colorScheme === "dark" && "Firefox lets no test choose the colours" }, async () => {
      const { page } = await open(REVERSE, { viewport: { width, height }, colorScheme, reducedMotion: "reduce" });
      await page.keyboard.press("r");
      await page.keyboard.press("ArrowRight");
      assert.ok(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth));
      const paper = await page.evaluate(() => getComputedStyle(document.body).backgroundColor);
      assert.equal(paper === "rgb(255, 255, 255)", colorScheme === "light");
      if (process.env.SCREENSHOTS) {
        await page.screenshot({ path: join(process.env.SCREENSHOTS, `explore-${name}-${colorScheme}.png`), fullPage: true });
      }
    });
  }
}
