// What the page says of a program is right, and is in the page's own words.
import assert from "node:assert/strict";
import { after, test } from "node:test";
import { browser, idle, link, playground, saved } from "./browser.js";

after(() => browser.close());

async function chooseLast(page) {
  await page.locator("#editor .answer").last().click();
  await idle(page);
}

test("a translation has the effects that its item needs, and opens in the editor", async () => {
  const { page, view, pick, click, answers } = await playground(link("put[SKY; HUE; BLUE]\nhue[x] = get[x; HUE]\nhue[SKY]"));
  await chooseLast(page);
  await view("translation");
  await pick("target", "lisp15");
  const { name, bytes } = await saved(page, () => page.click("#save-text"));
  assert.deepEqual([name, bytes.toString()], ["translation.lisp15", await page.textContent("#text")]);
  await click("#open-text");
  assert.deepEqual([await page.inputValue("#dialect"), await answers()], ["lisp15", ["BLUE", "BLUE"]]);
});

test("a listing is copied by keyboard, and opens as a comment below its program", async () => {
  const context = await browser.newContext();
  await context.addInitScript(() => (navigator.clipboard.writeText = async (text) => (window.clipped = text)));
  const { page, view, click, text, source, answers } = await playground(link("car[(A)]"), context);
  await view("listing");
  await page.press("#copy-text", "Enter");
  await page.getByText("It is copied.").waitFor();
  assert.equal(await page.evaluate(() => window.clipped), await text("text"));
  await click("#open-text");
  assert.match(await source(), /^car\[\(A\)\]\n\n# /);
  assert.deepEqual(await answers(), ["A"]);
});

test("an elementary function that is passed has its own rule", async () => {
  const { page, text } = await playground(link("λ[[f]; f[(A, B)]][car]"));
  const notes = [];
  for (let step = 0; step < 4; step += 1) notes.push(await page.press("#forward", "ArrowRight").then(() => text("note")));
  assert.ok(notes.includes("Next: car takes the first half of a pair."), notes.join("\n"));
});

for (const [source, label, answer] of [
  ["car[NIL]", "Run it as lisp15, leniently", "NIL"],
  ["first[(A,B)]", "Run it as memo8", "A"],
]) {
  test(`a button offers the rules under which ${source} runs`, async () => {
    const { click, answers } = await playground(link(source));
    await click(`#problems button:text-is("${label}")`);
    assert.deepEqual(await answers(), [answer]);
  });
}

test("Strict makes the equality of lists undefined", async () => {
  const { click, answers } = await playground(link("eq[A; (A)]"));
  assert.deepEqual(await answers(), ["F"]);
  await click("#strict");
  assert.deepEqual(await answers(), ["undefined"]);
});

test("an old answer does not move to a new line", async () => {
  const { page, badges } = await playground(link("car[(C)]\ncar[(A, B)]"));
  await page.click(".cm-content");
  await page.keyboard.press("Control+End");
  await page.keyboard.press("Enter");
  await page.keyboard.press("Escape");
  assert.equal(await page.locator(".cm-line").last().locator(".answer").count(), 0);
  assert.equal((await badges())[0], "⇒ C");
});

test("an input method that writes back all that it sees adds no answer to the program", async () => {
  const { page, write, reload, source } = await playground(link("car[A]"));
  await write(`${(await page.innerText(".cm-content")).trim()} # more`);
  await reload();
  assert.equal(await source(), "car[A] # more");
});

test("Memory says why it stops, and why there is no reclamation", async () => {
  const { page, text, view, pick } = await playground(link("append[(A, B, C, D, E, F); (G)]"));
  await view("memory");
  await pick("start-free", "4");
  await page.press("#forward", "End");
  assert.match(await text("note"), /more than the 4 free registers/);
  await pick("start-free", "200");
  assert.match(await text("started-free"), /A reclamation comes only when none is left/);
});

for (const [source, dialect, captions] of [
  ["prog[[x]; x := (A); return[x]]", "lisp", ["The flowchart of prog", "The value is (A)"]],
  ["DEFINE (((G (LAMBDA (X) X)) (H (LAMBDA (X) (PROG () (RETURN X))))))", "lisp15", ["The flowchart of h"]],
  ["DEFINE (((H (LAMBDA (X) (PROG () (RETURN X))))))", "evalquote", ["The flowchart of h"]],
]) {
  test(`a prog has a flowchart in ${dialect}`, async () => {
    const { page, view } = await playground(link(source, dialect));
    await view("boxes");
    assert.deepEqual((await page.locator("figure:has(svg) figcaption").allTextContents()).map((own) => own.split(".")[0]), captions);
  });
}

test("notes name lines and have no backticks, and a call above its definition is called so", async () => {
  const { text } = await playground(link("f[x] = g[x]\nf[A]\ng[x] = x"));
  assert.match(await text("problems"), /in f\[A\], called in line 2Hint: g is defined only in line 3/);
});

test("problems are listed in the order of their lines, whether foreseen or met", async () => {
  const { page } = await playground(link("car[cdr[(A)]]\ncar[B]"));
  assert.deepEqual(await page.locator("#problems .jump").allTextContents(), ["Line 1", "Line 2"]);
});

test("the player's keys work outside it, but not in the editor, and Escape stops Play", async () => {
  const { page, text } = await playground();
  await page.click("#tab-reduction");
  await idle(page);
  await page.click("h1");
  await page.keyboard.press("ArrowRight");
  assert.match(await text("position"), /^1 of/);
  await page.keyboard.press("p");
  assert.equal(await text("play"), "Pause");
  await page.keyboard.press("Escape");
  const position = await text("position");
  await page.press(".cm-content", "ArrowRight");
  assert.deepEqual([await text("play"), await text("position")], ["Play", position]);
});

test("on a phone every button is large enough for a finger, and the null sign has its name", async () => {
  const { page } = await playground(link("car[A]"), await browser.newContext({ viewport: { width: 375, height: 700 } }));
  const sizes = await page.locator("button:visible").evaluateAll((all) => all.map((own) => Math.min(own.offsetHeight, own.offsetWidth)));
  assert.ok(sizes.length > 20 && Math.min(...sizes) >= 44, String(sizes));
  assert.deepEqual(await page.locator("#signs button").allTextContents(), ["→", "λ", "·", "∧", "∨", "¬", "⋀ null"]);
});

test("the page has the notices of its crates and of its editor", async () => {
  const notices = await (await playground()).text("licences");
  for (const name of ["num-bigint", "encoding_rs", "serde_json", "@codemirror/view"]) assert.match(notices, new RegExp(`== .*${name}.*\\n\\n\\S`));
});
