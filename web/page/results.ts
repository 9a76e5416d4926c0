// What a run has given so far, shown beside the items, under the editor, and over the views.
import { element, part } from "../../views/src/page/player/elements.js";
import type { Editor } from "./editor.ts";
import { button, prose } from "./prose.ts";
import type { Answer, Item, Problem, Program } from "./protocol.ts";

const LONGEST_BADGE = 240;
const LONGEST_ITEM = 160;
const MOST_PROBLEMS = 100;
/** A sign for each kind of answer, so that colour is not needed. */
const MARKS = { value: "⇒", true: "✓", false: "✗", undefined: "✗", limit: "✗", undone: "✗", done: "" };

function shorten(text: string, most: number): string {
  return text.length > most ? `${text.slice(0, most).toWellFormed()}…` : text;
}

function badge({ status, text }: Answer): HTMLElement {
  return element("span", `answer ${status}`, `${MARKS[status]} `, element("span", "text", text));
}

/** The style sheet draws its text. If that were in the document, an input method could take it for a part of the program. */
function badgeInEditor({ status, text }: Answer): HTMLElement {
  const made = element("span", `answer ${status}`);
  made.dataset.text = `${MARKS[status]} ${shorten(text, LONGEST_BADGE)}`;
  return made;
}

function explanation({ message, remarks }: Problem): (string | HTMLElement)[] {
  return [...prose(message), ...remarks.map((remark) => element("div", "aside", ...prose(remark)))];
}

type Rules = Partial<Pick<Program, "dialect" | "lenient">>;

export class Results {
  items: Item[] = [];
  chosen: number | undefined;
  readonly #editor: Editor;
  readonly #changeRules: (rules: Rules) => void;
  #problems: Problem[] = [];
  #answers: Answer[] = [];
  #printed = "";
  /** The text is still the one that was run. */
  #isCurrent = false;
  #drawing: ReturnType<typeof setTimeout> | undefined;

  constructor(editor: Editor, changeRules: (rules: Rules) => void) {
    this.#editor = editor;
    this.#changeRules = changeRules;
  }

  get hasErrors(): boolean {
    return this.#problems.some(({ isWarning }) => !isWarning);
  }

  get isCurrent(): boolean {
    return this.#isCurrent;
  }

  /** The item that is running, or was when the run ended. */
  get running(): Item | undefined {
    return this.#isCurrent ? this.items.at(this.#answers.length) : undefined;
  }

  outdate(): void {
    this.#isCurrent = false;
    document.body.classList.add("outdated");
  }

  start(items: Item[], problems: Problem[]): void {
    this.items = items;
    this.#problems = problems;
    this.#answers = [];
    this.#printed = "";
    this.#isCurrent = true;
    document.body.classList.remove("outdated");
    this.#drawSoon();
  }

  print(text: string): void {
    this.#printed += text;
    this.#drawSoon();
  }

  answer(answer: Answer): void {
    this.#answers.push(answer);
    const { problem } = answer;
    // The run knows more of a fault than the check that foresaw it.
    const foreseen = this.#problems.findIndex(({ from, isWarning }) => from === problem?.from && !isWarning);
    if (problem && foreseen >= 0) this.#problems[foreseen] = problem;
    else if (problem && this.#problems.length < MOST_PROBLEMS) this.#problems.push(problem);
    this.#drawSoon();
  }

  /** What the run came to, in a sentence. */
  summary(): string {
    const counted = (count: number, unit: string): string => `${count} ${unit}${count === 1 ? "" : "s"}`;
    const problems = counted(this.#problems.length, "problem");
    if (this.items.length === 0) return this.#problems.length > 0 ? `Nothing has run: ${problems}.` : "There is nothing to run yet.";
    const count = this.#answers.filter(({ status }) => status !== "done").length;
    const answers = count > 0 ? counted(count, "answer") : "nothing to evaluate";
    const rest = this.running ? " A limit ended the run." : "";
    return `Done: ${answers}${this.#problems.length > 0 ? `, ${problems}` : ""}.${rest}`;
  }

  /** Chooses the item at the cursor, or else the last before it. Says whether that is another one. */
  choose(): boolean {
    const { cursor } = this.#editor;
    const line = this.#editor.lineAt(cursor);
    const onLine = this.items.findIndex(({ from, to }) => cursor <= to && this.#editor.lineAt(from) <= line);
    const index = onLine >= 0 ? onLine : Math.max(0, this.items.findLastIndex(({ from }) => from <= cursor));
    const previous = this.chosen;
    this.chosen = this.items.length > 0 ? index : undefined;
    this.#drawChosen();
    return this.chosen !== previous;
  }

  /** Answers can come faster than they can be drawn. */
  #drawSoon(): void {
    this.#drawing ??= setTimeout(() => this.draw(), 50 + this.#answers.length / 10);
  }

  draw(): void {
    clearTimeout(this.#drawing);
    this.#drawing = undefined;
    if (!this.#isCurrent) return;
    const answered = this.#answers.map((answer, index) => ({ answer, item: this.items[index] }));
    const shown = answered.filter(({ answer }) => answer.status !== "done");
    this.#editor.showAnswers(shown.map(({ answer, item }) => ({ at: item.to, badge: badgeInEditor(answer) })));
    this.#editor.showProblems(this.#problems);
    const problem = (own: Problem): HTMLElement =>
      element("li", own.isWarning ? "warning" : "error", this.#jump(own.from), own.isWarning ? " Warning: " : " Error: ", ...explanation(own), this.#offer(own));
    part("problems").replaceChildren(...this.#problems.toSorted((one, other) => one.from - other.from).map(problem));
    const entries = document.createDocumentFragment();
    for (const { answer, item } of shown) {
      entries.append(element("li", "", this.#jump(item.from), " ", element("code", "", this.#textOf(item)), " ", badge(answer)));
    }
    part("answers").replaceChildren(entries);
    part("transcript").hidden = shown.length === 0;
    part("printed").textContent = this.#printed;
    part("printing").hidden = this.#printed === "";
    this.#drawChosen();
  }

  #textOf(item: Item): string {
    return shorten(this.#editor.slice(item).replace(/\s+/g, " "), LONGEST_ITEM);
  }

  #offer({ offer }: Problem): HTMLElement | string {
    if (!offer || (part("dialect") as HTMLSelectElement).disabled) return "";
    const { dialect, lenient } = offer;
    const label = `Run it ${[dialect && `as ${dialect}`, lenient && "leniently"].filter(Boolean).join(", ")}`;
    return element("div", "offer", button(label, () => this.#changeRules(dialect ? { dialect, lenient } : { lenient })));
  }

  #jump(position: number): HTMLElement {
    const jump = (): void => {
      this.#editor.moveTo(position);
      this.#editor.focus();
    };
    return Object.assign(button(`Line ${this.#editor.lineAt(position)}`, jump), { className: "jump" });
  }

  #drawChosen(): void {
    const item = this.chosen === undefined ? undefined : this.items.at(this.chosen);
    this.#editor.showChosen(item);
    if (!item) return part("chosen").replaceChildren();
    const answer = this.#answers.at(this.chosen ?? 0);
    part("chosen").replaceChildren(
      element("code", "", this.#textOf(item)),
      answer && answer.status !== "done" ? badge(answer) : "",
      answer?.search ? element("div", "aside", answer.search) : "",
      answer?.problem ? element("div", "", ...explanation(answer.problem)) : "",
    );
  }
}
