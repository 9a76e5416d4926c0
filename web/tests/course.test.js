// Exercises: the course, and one that a teacher sets. SCREENSHOTS may name a folder for pictures.
import assert from "node:assert/strict";
import { readFileSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { after, test } from "node:test";
import { PLAYGROUND, browser, playground } from "./browser.js";

after(() => browser.close());

const COURSE = readdirSync("corpus/course").sort();

/** It is the paragraph after the requirement. */
function modelAnswer(file) {
  return readFileSync(`corpus/course/${file}`, "utf8").split("#: require")[1].split("\n\n")[1];
}

for (const width of [375, 1280]) {
  test(`the whole course can be done at ${width} pixels`, async () => {
    const context = await browser.newContext({ viewport: { width, height: 800 } });
    const { page, text, pick, write, click, source, trouble } = await playground(PLAYGROUND, context);
    await pick("programs", `course/${COURSE[0]}`);
    for (const [index, file] of COURSE.entries()) {
      assert.match(await text("task"), new RegExp(`^${index + 1}\\. `));
      assert.match(await text("score"), /^0 of/);
      assert.deepEqual([await source(), await page.isVisible("#next")], ["", false]);
      await write(modelAnswer(file));
      assert.match(await text("score"), /^(\d+) of \1 /, await text("verdicts"));
      assert.equal(await text("problems"), "");
      assert.ok(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth), file);
      if (process.env.SCREENSHOTS) await page.screenshot({ path: join(process.env.SCREENSHOTS, `${file}-${width}.png`), fullPage: true });
      if (index + 1 < COURSE.length) await click("#next");
    }
    await pick("programs", `course/${COURSE[2]}`);
    assert.deepEqual([await source(), trouble], [modelAnswer(COURSE[2]), []]);
  });
}

test("a teacher's link has the task and the checks, and not the model answer", async () => {
  const teacher = await playground();
  await teacher.write("twice[x] = cons[x; x]\ntwice[A] = (A · A)");
  await teacher.page.click("#set");
  await teacher.page.getByText("Name the functions").waitFor();
  await teacher.write("# Twice\n#\n# Pair <b>x</b> with itself.\n#: require twice\ntwice[x] = secret[x] # secret\nsecret[x] = cons[x; x]\nfor all x: twice[x] = cons[x; x]");
  await teacher.page.click("#set");
  await teacher.page.locator("#address").waitFor();
  const address = await teacher.page.inputValue("#address");
  assert.doesNotMatch(address, /secret/);

  const { text, write, reload } = await playground(address);
  assert.equal(await text("task"), "TwicePair <b>x</b> with itself.");
  await write("twice[x] = list[x; x]");
  assert.match(await text("verdicts"), /^✗ .*the smallest counterexample is x = NIL/);
  await write("twice[x] = twice[x]");
  assert.match(await text("verdicts"), /^✗ /);
  await write("twice[y] = cons[y; y]");
  await reload();
  assert.equal(await text("score"), "1 of 1 checks passed.");
});
