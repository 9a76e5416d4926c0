// The playground: it joins the editor, the two engines, the results and the views.
import { enable, part } from "../../views/src/page/player/elements.js";
import { Editor, SIGNS } from "./editor.ts";
import { Engine, excuse } from "./engine.ts";
import { hideExercise, showExercise } from "./exercise.ts";
import { copy, saveText, textOf } from "./files.ts";
import { notify } from "./notice.ts";
import { titleOf } from "./picker.ts";
import { Programs, addressOf } from "./programs.ts";
import { button, prose } from "./prose.ts";
import { BLANK, type Catalogue, type Program, type Reply } from "./protocol.ts";
import { Results } from "./results.ts";
import { onSettings, readSettings, showSettings } from "./settings.ts";
import { type Subject, Views } from "./views.ts";

/** The pause in typing after which the program runs. */
const MILLISECONDS_OF_QUIET = 600;
/** A run has the processor to itself for so long, before a view is worked out beside it. */
const MILLISECONDS_OF_HEAD_START = 1000;

const showBusy = (): void => enable("stop", runner.isBusy || viewer.isBusy);
// With an engine of their own, the views need not wait for a long run.
const runner: Engine = new Engine(showBusy);
const viewer: Engine = new Engine(showBusy);
const clerk = new Engine(showBusy);
const editor: Editor = new Editor(part("editor"), { onEdit: edited, onMove: moved, onRun: () => void run() });
const results = new Results(editor, (rules) => change({ ...program(), ...rules }));
const views = new Views(viewer, { showPlace: (place) => editor.showInPlay(place), open: (other) => programs?.goTo(other), endingOf });
let programs: Programs | undefined;
let catalogue: Catalogue = { kind: "catalogue", dialects: [], languages: [], sections: [] };
let exercise = "";
let quiet: ReturnType<typeof setTimeout> | undefined;
/** Set while the chosen item waits to be shown. */
let headStart: ReturnType<typeof setTimeout> | undefined;
/** The cursor has not been put anywhere since the program was opened. */
let isFresh = true;

function program(): Program {
  return { ...readSettings(), exercise, source: editor.text.toWellFormed() };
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
}

function runSoon(): void {
  outdate();
  part("link").hidden = true;
  say("Waiting for a pause in the typing…");
  quiet = setTimeout(() => void run(), MILLISECONDS_OF_QUIET);
}

function edited(removed: number): void {
  isFresh = false;
  runSoon();
  programs?.keepEdit(program(), removed);
}

/** Runs the same text in another way. */
function change(changed: Program): void {
  showSettings(changed);
  programs?.keepSettings(changed, results.hasErrors);
  runSoon();
  if (document.activeElement !== part("input")) void run();
}

function receive(reply: Reply): void {
  if (reply.kind === "printed") results.print(reply.text);
  if (reply.kind === "answer") results.answer(reply);
  if (reply.kind === "marks") showExercise(reply, programs?.picker.after(program()) !== undefined);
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
  part("link").hidden = true;
  if (opened.exercise !== exercise) hideExercise();
  ({ exercise } = opened);
  showSettings(opened);
  editor.open(opened.source);
  isFresh = true;
  void run();
}

async function share(shared: Program, what: string): Promise<void> {
  const field = part("address") as HTMLInputElement;
  field.value = addressOf(shared);
  part("link").hidden = false;
  field.select();
  part("copied").textContent = (await copy(field.value)) ? `The ${what} is copied:` : `Copy this ${what}:`;
}

/** Makes a link to the open program's task and checks, without its model answer. */
async function setExercise(): Promise<void> {
  const teachers = program();
  await clerk.ask({ kind: "handout", ...teachers }, (reply) => {
    if (reply.kind === "refusal") notify(...prose(reply.text));
    else notify();
    if (reply.kind === "handout") void share({ ...teachers, source: "", exercise: reply.exercise }, "exercise's link");
  });
}

async function openFile(chooser: HTMLInputElement): Promise<void> {
  const file = chooser.files?.[0];
  if (!file) return;
  const dialect = catalogue.dialects.find(({ ending }) => file.name.toLowerCase().endsWith(`.${ending}`))?.name;
  try {
    const source = await textOf(file);
    programs?.goTo(exercise === "" ? { ...BLANK, dialect: dialect ?? program().dialect, source } : { ...program(), source });
  } catch (error) {
    notify((error as Error).message);
  }
  chooser.value = "";
}

function endingOf(language: string): string {
  return catalogue.dialects.find(({ name }) => name === language)?.ending ?? { scheme: "scm" }[language] ?? "lisp";
}

/** Without a catalogue the user's text is still shown, and the run says what is wrong. */
async function start(): Promise<void> {
  await runner.ask({ kind: "examples" }, (reply) => {
    if (reply.kind === "catalogue") catalogue = reply;
  });
  part("dialect").append(...catalogue.dialects.map(({ name, origin }) => new Option(`${name}: ${origin}`, name)));
  const targets = [...catalogue.dialects.map(({ name }) => name), ...catalogue.languages];
  part("target").append(...targets.map((name) => new Option(name, name)));
  programs = new Programs(catalogue, open);
  programs.open();
  document.body.inert = false;
}

for (const [name, sign] of Object.entries(SIGNS)) {
  // The null expression's sign is much like that of "and".
  const own = button(name === "null" ? `${sign} null` : sign, () => editor.insert(sign));
  part("signs").append(Object.assign(own, { title: `Or type \\${name}`, ariaLabel: `${sign}, ${name}` }));
}
const actions: Record<string, () => unknown> = {
  run: () => run(),
  wait: () => run(false),
  stop,
  share: () => share(program(), "link"),
  set: setExercise,
  "open-file": () => part("file").click(),
  "save-file": () => saveText(editor.text, `${titleOf(program()) || "program"}.${endingOf(program().dialect)}`),
  next: () => programs?.goTo(programs.picker.after(program()) ?? BLANK),
};
for (const [id, action] of Object.entries(actions)) part(id).addEventListener("click", () => void action());
part("file").addEventListener("change", () => void openFile(part("file") as HTMLInputElement));
onSettings(() => change(program()));
addEventListener("keydown", (event) => {
  if (event.key === "Escape" && programs) stop();
});
void start();
