// Links and drafts. The literal ones here are stored formats, which every later release must open.
import assert from "node:assert/strict";
import { after, test } from "node:test";
import { PLAYGROUND, browser, idle, link, playground, saved, typeOver } from "./browser.js";

after(() => browser.close());

const valueOf = (page, name) => page.locator("#programs option", { hasText: name }).first().getAttribute("value");
const draftNames = (page) => page.locator('#programs optgroup[label="Your drafts"] option:not([value="new"])').allTextContents();

test("a link runs its program in its dialect", async () => {
  const { page, answers } = await playground(`${PLAYGROUND}#dialect=memo8&source=%5B1%20%E2%86%92%20rest%5B(A%2CB)%5D%5D`);
  assert.deepEqual([await page.inputValue("#dialect"), await answers()], ["memo8", ["(B)"]]);
  await page.goto(`${PLAYGROUND}#source=1+2`);
  await page.locator("#answers .answer", { hasText: "3" }).waitFor({ state: "attached" });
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
  await typeOver(page, "first[(A,B)]");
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
  await own.page.locator("#answers .answer", { hasText: "MINE" }).waitFor({ state: "attached" });

  const linked = await playground(link("car[(THEIRS)]"), context);
  assert.deepEqual(await linked.answers(), ["THEIRS"]);
  assert.deepEqual(await (await playground(PLAYGROUND, context)).answers(), ["MINE"]);
  await linked.write("car[(CHANGED)]");
  await Promise.all([linked.reload(), own.reload()]);
  assert.deepEqual([await linked.answers(), await own.answers()], [["CHANGED"], ["MINE"]]);
  await linked.pick("programs", await valueOf(linked.page, "car[(MINE)]"));
  assert.deepEqual(await linked.answers(), ["MINE"]);
});

test("two tabs that change one draft both keep their text", async () => {
  const context = await browser.newContext();
  const one = await playground(PLAYGROUND, context);
  await one.write("car[(OLD)]");
  const other = await playground(PLAYGROUND, context);
  await one.write("car[(ONE)]");
  await other.page.getByText("this is its new text").waitFor();
  await other.page.click("#share");
  assert.match(await other.page.inputValue("#address"), /ONE/);
  await other.write("car[(OTHER)]");
  await one.page.getByText("now a draft of its own").waitFor();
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

test("a tab is told when another deletes its draft, and keeps the text", async () => {
  const context = await browser.newContext();
  const one = await playground(PLAYGROUND, context);
  await one.write("car[(MINE)]");
  await (await playground(PLAYGROUND, context)).write("");
  await one.page.getByText("has deleted this draft").waitFor();
  await one.reload();
  assert.deepEqual(await one.answers(), ["MINE"]);
});

test("the switches and the input are kept in drafts and links", async () => {
  const { page, write, pick, click, reload, answers } = await playground();
  await write("car[read[]]\ncar[NIL]");
  await pick("dialect", "lisp15");
  await click("#lenient");
  await click("#strict");
  await page.click("#reading summary");
  await page.fill("#input", "(A & B)");
  await reload();
  await page.click("#share");
  const other = await playground(await page.inputValue("#address"));
  assert.deepEqual([await answers(), await other.answers(), await other.page.isChecked("#strict")], [["A", "NIL"], ["A", "NIL"], true]);
});

test("drafts are told apart by their dialect and their time", async () => {
  const { page, write, pick } = await playground();
  await write("# Mine\ncar[(A)]");
  assert.match((await draftNames(page))[0], /^Mine — lisp, .*\d:\d\d:\d\d/);
  await pick("dialect", "memo8");
  await pick("programs", "new");
  await write("# Mine\nfirst[(A)]");
  assert.deepEqual((await draftNames(page)).map((name) => name.split(",")[0]), ["Mine — memo8", "Mine — lisp"]);
});

test("a dialect that mends a draft stays with it", async () => {
  const { page, write, pick } = await playground();
  await write("first[(A)]");
  await pick("dialect", "memo8");
  await pick("programs", "new");
  assert.match((await draftNames(page))[0], /— memo8/);
});

test("a text that was typed over can be had back later", async () => {
  const { page, write, pick, reload, answers, source } = await playground();
  await write("car[(PRECIOUS, AND, HARD, TO, WRITE)]");
  await page.press(".cm-content", "Control+a");
  await page.keyboard.type("x");
  assert.equal(await source(), "x");
  await pick("programs", "welcome");
  await reload();
  await pick("programs", await valueOf(page, "PRECIOUS"));
  assert.deepEqual(await answers(), ["PRECIOUS"]);
});

test("a link that is made at once stays in sight, and says so if it is cut short", async () => {
  const { page } = await playground();
  await typeOver(page, "car[(A)]\ncdr[(A)]");
  await page.click("#share");
  await idle(page);
  assert.ok(await page.isVisible("#address"));
  const address = await page.inputValue("#address");
  assert.equal(await (await playground(address)).text("notice"), "");
  for (const end of ["%0A", "&source"]) assert.match(await (await playground(address.split(end)[0])).text("notice"), /cut short/);
});

test("a browser that refuses to change the address still runs and saves", async () => {
  const context = await browser.newContext();
  await context.addInitScript(() => {
    history.replaceState = history.pushState = () => {
      throw new DOMException("refused", "SecurityError");
    };
  });
  const { page, write, pick, answers, trouble } = await playground(PLAYGROUND, context);
  await write("car[(A)]");
  assert.deepEqual([await answers(), (await draftNames(page)).length], [["A"], 1]);
  await pick("programs", "welcome");
  assert.deepEqual([(await answers()).length, trouble], [2, []]);
});

test("a source file is opened in the dialect of its ending, and saved", async () => {
  const { page, answers, text } = await playground();
  const choose = (name, buffer) => page.setInputFiles("#file", { name, mimeType: "text/plain", buffer });
  await choose("a.binary", Buffer.from("\ufeff# Two → one\r\nrest[(A,B)]", "utf16le"));
  await page.getByText("Two → one").first().waitFor({ state: "attached" });
  await idle(page);
  assert.deepEqual(await answers(), ["B"]);
  const { name, bytes } = await saved(page, () => page.click("#save-file"));
  assert.deepEqual([name, bytes.toString()], ["Two-one.binary", "# Two → one\nrest[(A,B)]"]);
  await choose("b.lisp", Buffer.from([0xc3, 0x28]));
  await page.locator("#notice").waitFor();
  assert.match(await text("notice"), /b.lisp is no text/);
});
