// Chromium, and pages opened in it from files. LISP704 names the program, and PLAYGROUND the built page.
import { execFileSync } from "node:child_process";
import { resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";

export const LISP704 = resolve(process.env.LISP704 ?? "target/release/lisp704");
export const PLAYGROUND = pathToFileURL(process.env.PLAYGROUND ?? "target/playground.html").href;

export const browser = await chromium.launch({
  executablePath: process.env.CHROMIUM ?? execFileSync("which", ["chromium"], { encoding: "utf8" }).trim(),
  args: ["--disable-gpu", "--disable-quic"],
});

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
    source: () => page.evaluate(() => {
      const lines = [...document.querySelectorAll(".cm-line")].map((line) => line.cloneNode(true));
      lines.forEach((line) => line.querySelectorAll(".answer, .cm-placeholder").forEach((extra) => extra.remove()));
      return lines.map((line) => line.textContent).join("\n");
    }),
    write: then((source) => page.locator(".cm-content").fill(source)),
    view: then((name) => page.click(`#tab-${name}`)),
    pick: then((id, value) => page.selectOption(`#${id}`, value)),
    reload: then(() => page.reload()),
  };
}
