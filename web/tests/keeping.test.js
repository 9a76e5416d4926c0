// Links and drafts. The literal ones here are stored formats, which every later release must open.
import assert from "node:assert/strict";
import { after, test } from "node:test";
import { PLAYGROUND, browser, idle, link, playground } from "./browser.js";

after(() => browser.close());

test("a link runs its program in its dialect", async () => {
  const { page, answers } = await playground(`${PLAYGROUND}#dialect=memo8&source=%5B1%20%E2%86%92%20rest%5B(A%2CB)%5D%5D`);
  assert.deepEqual([await page.inputValue("#dialect"), await answers()], ["memo8", ["(B)"]]);
  await page.goto(`${PLAYGROUND}#source=1+2`);
  await page.locator("#editor .answer", { hasText: "3" }).waitFor();
});

test("a link that the page makes holds the whole text", async () => {
  const text = "# 100% & more = #1 + 'é' 😀\ncons[A; (B · C)]";
  const { page, write, pick } = await playground();
  await write(text);
  await pick("dialect", "lisp15");
  await page.click("#share");
  const other = await playground(await page.inputValue("#address"));
  assert.deepEqual([await other.source(), await other.page.inputValue("#dialect")], [text, "lisp15"]);
});

test("a damaged link says so, and shows what it has", async () => {
  const cut = await playground(`${PLAYGROUND}#dialect=lisp&source=car%5B(A)%5D%20%23%20%E2%8`);
  assert.match(await cut.text("notice"), /damaged/);
  assert.deepEqual(await cut.answers(), ["A"]);
  const strange = await playground(link("car[(A)]", "<b>"));
  assert.match(await strange.text("notice"), /no dialect called “<b>”/);
});

test("a draft of version 1 opens", async () => {
  const context = await browser.newContext();
  const { page } = await playground(PLAYGROUND, context);
  await page.evaluate(() => {
    localStorage.setItem("lisp704.draft.1-a", '{"version":1,"dialect":"binary","source":"rest[(A,B)]","saved":1}');
    localStorage.setItem("lisp704.draft.2-b", "no JSON");
  });
  assert.deepEqual(await (await playground(PLAYGROUND, context)).answers(), ["B"]);
});

test("a reload keeps the text, even in the moment after a key", async () => {
  const { page, pick, reload, source, answers } = await playground();
  await page.locator(".cm-content").fill("first[(A,B)]");
  await reload();
  await pick("dialect", "memo8");
  await reload();
  assert.deepEqual([await source(), await answers()], ["first[(A,B)]", ["A"]]);
});

test("neither a link nor an example takes the draft's place", async () => {
  const context = await browser.newContext();
  const own = await playground(PLAYGROUND, context);
  await own.write("car[(MINE)]");
  await own.pick("programs", "lisp/diff.lisp");
  await own.page.goBack();
  await own.page.locator("#editor .answer", { hasText: "MINE" }).waitFor();

  const linked = await playground(link("car[(THEIRS)]"), context);
  assert.deepEqual(await linked.answers(), ["THEIRS"]);
  assert.deepEqual(await (await playground(PLAYGROUND, context)).answers(), ["MINE"]);
  await linked.write("car[(CHANGED)]");
  await Promise.all([linked.reload(), own.reload()]);
  assert.deepEqual([await linked.answers(), await own.answers()], [["CHANGED"], ["MINE"]]);
  await linked.pick("programs", { label: "car[(MINE)]" });
  assert.deepEqual(await linked.answers(), ["MINE"]);
});

test("two tabs that change one draft both keep their text", async () => {
  const context = await browser.newContext();
  const one = await playground(PLAYGROUND, context);
  await one.write("car[(OLD)]");
  const other = await playground(PLAYGROUND, context);
  await one.write("car[(ONE)]");
  await other.write("car[(OTHER)]");
  await Promise.all([one.reload(), other.reload()]);
  assert.deepEqual([await one.answers(), await other.answers()], [["ONE"], ["OTHER"]]);
});

test("where the browser saves nothing, the address keeps the text", async () => {
  const context = await browser.newContext();
  await context.addInitScript(() => Object.defineProperty(window, "localStorage", {
    get: () => {
      throw new Error("refused");
    },
  }));
  const { page, text, write, source } = await playground(PLAYGROUND, context);
  await write("car[(A)]");
  assert.match(await text("notice"), /will not save/);
  await page.reload();
  await idle(page);
  assert.equal(await source(), "car[(A)]");
});
