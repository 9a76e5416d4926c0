// The playground: it joins the editor, the two engines, the results and the views.
import { element, enable, part } from "../../views/src/page/player/elements.js";
import { Editor, SIGNS } from "./editor.ts";
import { Engine, excuse } from "./engine.ts";
import { Programs, addressOf } from "./programs.ts";
import type { Catalogue, Program, Reply } from "./protocol.ts";
import { Results } from "./results.ts";
import { type Subject, Views } from "./views.ts";

/** The pause in typing after which the program runs. */
const MILLISECONDS_OF_QUIET = 600;
/** A run has the processor to itself for so long, before a view is worked out beside it. */
const MILLISECONDS_OF_HEAD_START = 1000;

const dialects = part("dialect") as HTMLSelectElement;
const showBusy = (): void => enable("stop", runner.isBusy || viewer.isBusy);
// With an engine of their own, the views need not wait for a long run.
const runner: Engine = new Engine(showBusy);
const viewer: Engine = new Engine(showBusy);
const editor: Editor = new Editor(part("editor"), { onEdit: edited, onMove: moved, onRun: () => void run() });
const results = new Results(editor);
const views = new Views(viewer, (place) => editor.showInPlay(place));
let programs: Programs | undefined;
let dialect = "lisp";
let quiet: ReturnType<typeof setTimeout> | undefined;
/** Set while the chosen item waits to be shown. */
let headStart: ReturnType<typeof setTimeout> | undefined;
/** The cursor has not been put anywhere since the program was opened. */
let isFresh = true;

function program(): Program {
  return { dialect, source: editor.text.toWellFormed() };
}

function say(status: string, offersToWait = false): void {
  part("status").textContent = status;
  part("wait").hidden = !offersToWait;
}

function chosen(): Subject | undefined {
  return results.isCurrent && results.chosen !== undefined ? { ...program(), item: results.chosen } : undefined;
}

function callOff(): void {
  clearTimeout(quiet);
  clearTimeout(headStart);
  headStart = undefined;
}

function showChosen(): void {
  callOff();
  views.show(chosen());
}

function moved(): void {
  isFresh = false;
  if (results.isCurrent && results.choose()) showChosen();
}

function outdate(): void {
  callOff();
  runner.end({ kind: "replaced" });
  results.outdate();
  views.outdate();
  part("link").hidden = true;
}

function edited(): void {
  isFresh = false;
  outdate();
  say("Waiting for a pause in the typing…");
  quiet = setTimeout(() => void run(), MILLISECONDS_OF_QUIET);
  programs?.keep(program());
}

function receive(reply: Reply): void {
  if (reply.kind === "printed") results.print(reply.text);
  if (reply.kind === "answer") results.answer(reply);
  if (reply.kind === "read") {
    if (isFresh) editor.moveTo(reply.items.find((item) => item.hasAnswer)?.from ?? 0);
    results.start(reply.items, reply.problems);
    results.choose();
    headStart = setTimeout(showChosen, MILLISECONDS_OF_HEAD_START);
  }
}

async function run(isTimed = true): Promise<void> {
  outdate();
  say("Running…");
  const ending = await runner.ask({ kind: "run", ...program() }, receive, isTimed);
  if (ending.kind === "replaced") return;
  results.draw();
  if (headStart !== undefined && ending.kind === "finished") showChosen();
  else if (headStart !== undefined || !results.isCurrent) {
    callOff();
    views.offer(chosen(), excuse(ending));
  }
  const place = results.running ? ` The item on line ${editor.lineAt(results.running.from)} was running.` : "";
  say(ending.kind === "finished" ? results.summary() : excuse(ending) + place, ending.kind === "late");
}

function stop(): void {
  clearTimeout(quiet);
  if (!results.isCurrent) say("Stopped.");
  runner.end({ kind: "stopped" });
  viewer.end({ kind: "stopped" });
}

function open(opened: Program): void {
  outdate();
  dialects.value = dialect = opened.dialect;
  editor.open(opened.source);
  isFresh = true;
  void run();
}

function share(): void {
  const field = part("address") as HTMLInputElement;
  field.value = addressOf(program());
  part("link").hidden = false;
  field.select();
  const report = (text: string) => (): void => part("copied").replaceChildren(text);
  // A page that is served without HTTPS has no clipboard.
  const copying = window.isSecureContext ? navigator.clipboard.writeText(field.value) : Promise.reject(new Error());
  copying.then(report("The link is copied:"), report("Copy this link:"));
}

/** Without a catalogue the user's text is still shown, and the run says what is wrong. */
async function start(): Promise<void> {
  let catalogue: Catalogue = { kind: "catalogue", dialects: [], languages: [], sections: [] };
  await runner.ask({ kind: "examples" }, (reply) => {
    if (reply.kind === "catalogue") catalogue = reply;
  });
  dialects.append(...catalogue.dialects.map(({ name, origin }) => new Option(`${name}: ${origin}`, name)));
  const targets = [...catalogue.dialects.map(({ name }) => name), ...catalogue.languages];
  part("target").append(...targets.map((name) => new Option(name, name)));
  programs = new Programs(catalogue, open);
  programs.open();
  document.body.inert = false;
}

for (const [name, sign] of Object.entries(SIGNS)) {
  const button = Object.assign(element("button", "", sign), { title: `Or type \\${name}` });
  button.addEventListener("click", () => editor.insert(sign));
  part("signs").append(button);
}
dialects.addEventListener("change", () => {
  dialect = dialects.value;
  programs?.keep(program());
  void run();
});
part("run").addEventListener("click", () => void run());
part("wait").addEventListener("click", () => void run(false));
part("stop").addEventListener("click", stop);
part("share").addEventListener("click", share);
addEventListener("keydown", (event) => {
  if (event.key === "Escape" && programs) stop();
});
void start();
