// Drives the playground's editor, engine and views. SCREENSHOTS may name a folder for pictures.
import assert from "node:assert/strict";
import { execFileSync, spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, readdirSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, test } from "node:test";
import { LISP704, PLAYGROUND, browser, idle, isFirefox, link, playground, saved, typeOver, visit } from "./browser.js";

after(() => browser.close());

const VIEWS = ["reduction", "boxes", "memory", "comparison", "translation", "listing"];
const ENDLESS = "car[(A)]\nloop[x] = loop[x]\nloop[A]";

async function endlessRun(prepare = () => undefined) {
  const context = await browser.newContext();
  await prepare(context);
  const opened = await visit(link(ENDLESS), context);
  await opened.page.locator("#editor .answer").waitFor();
  assert.equal(await opened.text("status"), "Running…");
  return opened;
}

test("it opens on an example that has run, with the answers beside their items", async () => {
  const { page, trouble, text, badges } = await playground();
  assert.deepEqual([await page.locator(".cm-line:has(.answer)").first().textContent(), (await badges())[0]], ["ff[((A · B) · C)]", "⇒ A"]);
  assert.equal(await text("expression"), "ff[((A · B) · C)]");
  assert.deepEqual(trouble, []);
});

test("every example gives the program's own answers, and has all its views", async () => {
  const { page, trouble, text, answers, pick, view } = await playground();
  const folders = readdirSync("corpus", { withFileTypes: true }).filter((entry) => entry.isDirectory() && entry.name !== "course");
  const paths = folders.flatMap(({ name }) => readdirSync(`corpus/${name}`).map((file) => `${name}/${file}`));
  assert.ok(paths.length > 40);
  for (const path of paths) {
    await pick("programs", path);
    const lines = spawnSync(LISP704, ["--json", `corpus/${path}`], { encoding: "utf8" }).stdout.trim().split("\n").filter(Boolean).map(JSON.parse);
    assert.deepEqual(await answers(), lines.filter((line) => "status" in line).map((line) => line.value ?? line.status), path);
    assert.equal(await text("printed"), lines.map((line) => line.output ?? "").join(""), path);
    for (const name of VIEWS.toReversed()) {
      await view(name);
      if (await page.isVisible("#message")) assert.doesNotMatch(await text("message"), /crashed|Stopped|too deeply|no item/, `${path}: ${name}`);
    }
  }
  assert.deepEqual(trouble, []);
});

test("a deck recurs deeply, goes on after an error, and is reduced", async () => {
  const down = "DEFINE (((DOWN (LAMBDA (N)\n(COND ((ZEROP N) 0) (T (ADD1 (DOWN (SUB1 N)))))))))";
  const { page, trouble, text, answers } = await playground(link(`       TEST  DEEP\n${down}\nDOWN (2)\nDOWN (20000)\nNOSUCH NIL\nCAR ((A))\nSTOP)))`, "evalquote"));
  assert.deepEqual(await answers(), ["2", "20000", "undefined", "A"]);
  await page.locator("#editor .answer").first().click();
  await idle(page);
  assert.equal(await text("expression"), "DOWN (2)");
  assert.deepEqual(trouble, []);
});

test("each view shows the chosen item", async () => {
  const { page, text, view, pick } = await playground(link("car[(A)]\nf[x] = cdr[x]\nf[(A,B)]"));
  await page.locator("#editor .answer").last().click();
  await idle(page);
  assert.equal(await text("expression"), "f[(A, B)]");
  await page.click("#forward");
  await page.click("#forward");
  assert.equal((await page.locator(".in-play").allTextContents()).join(""), "cdr[x]");
  await view("boxes");
  const picture = await saved(page, () => page.click("figure button"));
  assert.equal(picture.name, "boxes-of-B.svg");
  assert.match(picture.bytes.toString(), /^<svg xmlns=[^]*>B<[^]*>NIL</);
  await view("memory");
  await pick("start-free", "4");
  assert.equal(await page.locator("#diagram rect.free").count(), 4);
  await view("comparison");
  assert.deepEqual(await page.locator("#comparison td code").allTextContents(), ["(B)", "(B)", '"A,B)"', "B"]);
  await view("translation");
  await pick("target", "binary");
  assert.match(await text("text"), /^# From lisp to binary: [^]*\nf\[x\] = rest\[x\]\n+f\[/);
  await pick("target", "scheme");
  assert.match(await text("text"), /\(define \(f x\)\s+\(cdr x\)\)/);
  await pick("target", "common-lisp");
  assert.match(await text("text"), /\(defun f \(x\)\s+\(cdr x\)\)/);
  await view("listing");
  assert.match(await text("text"), /^[0-7]{5} {2}[0-7]{12} {2}F +[A-Z]{3} /m);
});

test("the deck that is saved runs, and the card that is drawn has its holes", async () => {
  const { page, view, trouble } = await playground(link("twice[x] = x + x\ntwice[1.25]\ntwice[4]"));
  await view("listing");
  const { name, bytes } = await saved(page, () => page.click("#save-deck"));
  const file = join(mkdtempSync(join(tmpdir(), "deck-")), name);
  writeFileSync(file, bytes);
  assert.equal(execFileSync(LISP704, ["run", "--engine", "704", file], { encoding: "utf8" }), "2.5\n8\n");
  await page.press("#card", "Control+a");
  await page.keyboard.type("7");
  await page.keyboard.press("Enter");
  await page.locator('#holes [aria-label="card 7 of the deck"]').waitFor();
  const ones = [...readFileSync(file).subarray(6 * 160, 7 * 160)].map((byte) => (byte & 0o77).toString(2).replaceAll("0", ""));
  assert.equal(await page.locator(".holes rect").count(), ones.join("").length);
  assert.deepEqual(trouble, []);
});

test("the keyboard alone types signs, runs, and reaches the views", async () => {
  const { page, text, source, answers } = await playground(link(""));
  const tabTo = async (selector) => {
    for (let presses = 0; !(await page.evaluate((own) => document.activeElement.matches(own), selector)); presses += 1) {
      assert.ok(presses < 30, selector);
      await page.keyboard.press("Tab");
    }
  };
  await tabTo(".cm-content");
  await page.keyboard.type("\\lambda[[x]; [T \\to car[x]]][(A \\dot B)]");
  assert.equal(await source(), "λ[[x]; [T → car[x]]][(A · B)]");
  assert.equal(await page.locator(".cm-matchingBracket").count(), 2);
  await page.keyboard.press("Control+Enter");
  await idle(page);
  assert.deepEqual(await answers(), ["A"]);
  await tabTo("#forward");
  await page.keyboard.press("End");
  assert.equal(await text("expression"), "= A");
  await page.press("#tab-reduction", "ArrowRight");
  await idle(page);
  assert.match(await page.textContent("figcaption"), /^The value is A/);
});

test("errors and hints stand at their places", async () => {
  const { page, text, write, pick, answers } = await playground();
  await write("cons[A; B]\ncons[A; first[(B,C)]]");
  assert.equal((await page.locator(".cm-lintRange-error").allTextContents()).join(""), "first");
  assert.match(await text("problems"), /^Line 2 Error: .*Hint: lisp writes car/);
  await write("first[(B,C)]");
  await pick("dialect", "memo8");
  assert.deepEqual([await answers(), await text("problems")], [["B"], ""]);
  await write("first[(B,C]");
  assert.deepEqual([await answers(), await text("status")], [[], "Nothing has run: 1 problem."]);
});

test("a fault is shown before its branch runs, and once when it has", async () => {
  const { page, text, write } = await playground();
  await write("f[x; y] = [atom[x] → x; T → apend[x; x]]\nf[A; B]");
  assert.match(await text("problems"), /^Line 1 Warning: the variable y is never used.*Line 1 Error: the name apend is unbound/);
  await write("f[x] = [atom[x] → x; T → apend[x; x]]\nf[(A)]");
  assert.equal(await page.locator("#problems li").count(), 1);
  assert.match(await text("problems"), /f\[\(A\)\]/);
});

test("Stop ends an endless run, and the next one works", async () => {
  const { page, text } = await endlessRun();
  await page.click("#stop");
  assert.equal(await text("status"), "Stopped. The item on line 3 was running.");
  await typeOver(page, "cdr[(A, B)]");
  await idle(page);
  assert.equal(await page.getAttribute("#editor .answer", "data-text"), "⇒ (B)");
});

test("an endless run ends by itself, unless the user asks to wait", async () => {
  const { page, text } = await endlessRun((context) => context.clock.install());
  await page.clock.fastForward(21_000);
  assert.match(await text("status"), /no answer within 20 seconds/);
  await page.click("#wait");
  await page.clock.fastForward(60_000);
  assert.equal(await text("status"), "Running…");
  await page.keyboard.press("Escape");
  assert.match(await text("status"), /^Stopped\./);
});

for (const [what, source, message] of [
  ["recursion", "f[x] = cons[x; f[x]]\nf[A]", /depth limit/],
  ["consing", "f[x] = f[cons[x; x]]\nf[A]", /storage exhausted/],
  ["nesting", `${"car[".repeat(5000)}A${"]".repeat(5000)}`, /nested 201 levels deep, which is more than a browser allows/],
]) {
  test(`runaway ${what} ends in a message`, async () => {
    const { page, text, view, trouble } = await playground(link(source));
    assert.match(await text("problems"), message);
    await view("memory");
    if (await page.isVisible("#message")) assert.match(await text("message"), /no item/);
    assert.deepEqual(trouble, []);
  });
}

test("a crashed worker ends in a message, and another takes its place", { skip: isFirefox && "Firefox lets no test into a worker" }, async () => {
  const { page, text, write, answers, source } = await playground();
  const crash = () => (globalThis.postMessage = () => {
    throw new Error("a broken worker");
  });
  await Promise.all(page.workers().map((worker) => worker.evaluate(crash)));
  await write("car[(A)]");
  assert.match(await text("status"), /^The engine crashed \(.*a broken worker/);
  assert.equal(await source(), "car[(A)]");
  await page.click("#run");
  await idle(page);
  assert.deepEqual(await answers(), ["A"]);
});

test("hostile atoms stay text in every view", async () => {
  const atom = '|</script><img src=x onerror=alert(1)>"&amp;<!--|';
  const { page, trouble, text, view, answers } = await playground(link(`print[cons[${atom}; NIL]]\ncar[${atom}]`));
  assert.equal((await answers())[0], `(${atom})`);
  for (const id of ["printed", "problems", "chosen"]) assert.ok((await text(id)).includes(atom), id);
  await typeOver(page, `cons[${atom}; NIL] # <img src=x>`);
  await idle(page);
  for (const name of VIEWS) {
    await view(name);
    assert.match(await page.innerText("#view"), /<\/script><img src=x|^Line 1: /m, name);
    assert.equal(await page.locator("body img:not(.cm-widgetBuffer), #view script").count(), 0, name);
  }
  assert.deepEqual(trouble, []);
});

for (const width of [375, 1280]) {
  for (const colorScheme of ["light", "dark"]) {
    test(`every view fits ${width} pixels, in ${colorScheme} colours`, { skip: isFirefox && colorScheme === "dark" && "Firefox lets no test choose the colours" }, async () => {
      const context = await browser.newContext({ viewport: { width, height: 800 }, colorScheme });
      const { page, view } = await playground(PLAYGROUND, context);
      const paper = await page.evaluate(() => getComputedStyle(document.body).backgroundColor);
      assert.equal(paper === "rgb(255, 255, 255)", colorScheme === "light");
      await page.locator("#editor .answer").last().click();
      for (const name of VIEWS) {
        await view(name);
        if (name === "memory") await page.click("#reclamation");
        if (await page.isVisible("#player")) for (let step = 0; step < 7; step += 1) await page.click("#forward");
        assert.ok(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth), name);
        if (process.env.SCREENSHOTS) {
          await page.evaluate(() => scrollTo(0, 0));
          await page.screenshot({ path: join(process.env.SCREENSHOTS, `${name}-${width}-${colorScheme}.png`), fullPage: true });
        }
      }
    });
  }
}

test("a law is tried on the program's own cases, deep ones too, and a difference has a line for each dialect", async () => {
  const laws = "for all x: ff[x] = ff[cons[x; x]]\nfor all x: lenght[x] = lenght[x]\nrest[(A,B)]";
  const { page, trouble, answers, view } = await playground(link(laws));
  assert.deepEqual(await answers(), ["T", "undefined", "undefined"]);
  const { stderr } = spawnSync(LISP704, ["-"], { input: laws, encoding: "utf8" });
  await page.locator("#editor .answer").first().click();
  await page.getByText(stderr.match(/\d+ cases tested, of \d+ tried/)[0]).first().waitFor();
  await page.locator("#editor .answer").last().click();
  await view("comparison");
  const lines = await page.locator("#comparison p").allTextContents();
  assert.deepEqual(lines.slice(1, 5).map((line) => line.split(":")[0]), ["lisp", "memo8", "linear", "binary"]);
  assert.deepEqual(trouble, []);
});
