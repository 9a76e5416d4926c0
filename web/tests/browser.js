// A browser, and pages opened in it from files. LISP704 names the program, and PLAYGROUND the built page.
// BROWSER_UNDER_TEST is chromium or firefox-esr.
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { chromium, firefox } from "playwright-core";

export const LISP704 = resolve(process.env.LISP704 ?? "target/release/lisp704");
export const PLAYGROUND = pathToFileURL(process.env.PLAYGROUND ?? "target/playground.html").href;

const name = process.env.BROWSER_UNDER_TEST ?? "chromium";
const executablePath = execFileSync("which", [name], { encoding: "utf8" }).trim();
export const isFirefox = name.startsWith("firefox");
export const browser = await (isFirefox
  ? firefox.launch({ executablePath, channel: "moz-firefox" })
  : chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] }));

/** The file that an action saves: its name, and its bytes. Firefox does not tell of downloads, so there the page is asked. */
export async function saved(page, action) {
  if (!isFirefox) {
    const [download] = await Promise.all([page.waitForEvent("download"), action()]);
    return { name: download.suggestedFilename(), bytes: readFileSync(await download.path()) };
  }
  await page.evaluate(() => {
    URL.createObjectURL = (blob) => String((window.savedBlob = blob));
    HTMLAnchorElement.prototype.click = function () {
      window.savedName = this.download;
    };
  });
  await action();
  const [name, bytes] = await page.evaluate(async () => [window.savedName, [...new Uint8Array(await window.savedBlob.arrayBuffer())]]);
  return { name, bytes: Buffer.from(bytes) };
}

/** Pastes a text over the editor's own. */
export async function typeOver(page, source) {
  await page.press(".cm-content", "Control+a");
  if (source === "") return page.keyboard.press("Delete");
  await page.locator(".cm-content").evaluate((editor, text) => {
    const paste = new Event("paste", { bubbles: true, cancelable: true });
    editor.dispatchEvent(Object.assign(paste, { clipboardData: { getData: () => text } }));
  }, source);
}

/** `trouble` collects what no page of ours may do: fail, complain, raise a dialog, or fetch anything. */
export async function visit(address, context) {
  const page = await context.newPage();
  const trouble = [];
  page.on("pageerror", (error) => trouble.push(error.message));
  page.on("console", (message) => trouble.push(message.text()));
  page.on("dialog", (dialog) => trouble.push(dialog.message()));
  page.on("request", (request) => request.isNavigationRequest() || request.url().startsWith("blob:") || trouble.push(request.url()));
  await page.goto(address);
  return { page, trouble, text: (id) => page.locator(`#${id}`).textContent() };
}

export function link(source, dialect = "lisp") {
  return `${PLAYGROUND}#dialect=${dialect}&source=${encodeURIComponent(source)}`;
}

/** Waits until the playground has nothing more to do. */
export function idle(page) {
  const isIdle = () => document.getElementById("stop").ariaDisabled === "true" && !document.getElementById("status").textContent.endsWith("…");
  return page.waitForFunction(isIdle, null, { timeout: 120_000 });
}

/** Opens the playground, in a browser that has never seen it unless a context is given. */
export async function playground(address = PLAYGROUND, context = undefined) {
  const opened = await visit(address, context ?? (await browser.newContext()));
  const { page } = opened;
  await idle(page);
  const then = (action) => async (...given) => {
    await action(...given);
    await idle(page);
  };
  return {
    ...opened,
    answers: () => page.locator("#answers .answer .text").allTextContents(),
    badges: () => page.locator("#editor .answer").evaluateAll((all) => all.map((own) => own.dataset.text)),
    source: () => page.evaluate(() => {
      const lines = [...document.querySelectorAll(".cm-line")].map((line) => line.cloneNode(true));
      lines.forEach((line) => line.querySelectorAll(".cm-placeholder").forEach((extra) => extra.remove()));
      return lines.map((line) => line.textContent).join("\n");
    }),
    write: then((source) => typeOver(page, source)),
    view: then((name) => page.click(`#tab-${name}`)),
    pick: then((id, value) => page.selectOption(`#${id}`, value)),
    click: then((selector) => page.click(selector)),
    reload: then(() => page.reload()),
  };
}
