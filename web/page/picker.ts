// The list of programs: the user's drafts, the texts that were typed over, and the examples.
import { part } from "../../views/src/page/player/elements.js";
import { type Draft, drafts, typedOver } from "./drafts.ts";
import { BLANK, type Catalogue, type Program } from "./protocol.ts";
import welcome from "./welcome.lisp";

export const WELCOME: Program = { ...BLANK, source: welcome };
const LONGEST_NAME = 40;

function group(label: string, options: HTMLOptionElement[]): HTMLOptGroupElement {
  const made = Object.assign(document.createElement("optgroup"), { label, hidden: options.length === 0 });
  made.append(...options);
  return made;
}

export function titleOf({ source, exercise }: Program): string {
  return (exercise || source).trim().split("\n", 1)[0].replace(/^[#;*\s]+/, "").slice(0, LONGEST_NAME).toWellFormed();
}

function option(draft: Draft, prefix = ""): HTMLOptionElement {
  const time = new Date(draft.saved).toLocaleString(undefined, { dateStyle: "medium", timeStyle: "medium" });
  return new Option(`${titleOf(draft)} — ${draft.dialect}, ${time}`, prefix + draft.id);
}

export class Picker {
  readonly #select = part("programs") as HTMLSelectElement;
  readonly #catalogue: Catalogue;
  readonly #examples: Map<string, Program>;

  /** `onPick` gets a draft, or a program that is to stay as it is, or nothing for a new draft. */
  constructor(catalogue: Catalogue, onPick: (picked: Draft | Program | undefined) => void) {
    this.#catalogue = catalogue;
    const examples = catalogue.sections.flatMap((section) => section.examples);
    this.#examples = new Map([["welcome", WELCOME], ...examples.map((it): [string, Program] => [it.path, { ...BLANK, ...it }])]);
    this.#select.addEventListener("change", () => {
      const { value } = this.#select;
      const earlier = typedOver.read(value.replace(/^earlier /, ""));
      onPick(earlier ? { ...earlier, id: undefined } : (this.#example(value) ?? drafts.read(value)));
    });
  }

  /** An exercise that has been begun is gone on with. */
  #example(path: string): Draft | Program | undefined {
    const example = this.#examples.get(path);
    return drafts.all().find(({ exercise }) => exercise !== "" && exercise === example?.exercise) ?? example;
  }

  /** The exercise of the course that follows this one. */
  after({ exercise }: Program): Draft | Program | undefined {
    const course = [...this.#examples].filter(([, own]) => own.exercise !== "");
    const index = course.findIndex(([, own]) => own.exercise === exercise);
    return index < 0 ? undefined : this.#example(course.at(index + 1)?.[0] ?? "");
  }

  show(program: Program, draft: Draft | undefined): void {
    const sections = this.#catalogue.sections.map(({ title, examples }) =>
      group(title, examples.map(({ title, path }) => new Option(title, path))),
    );
    this.#select.replaceChildren(
      group("Your drafts", [...drafts.all().map((own) => option(own)), new Option("A new draft", "new")]),
      group("To begin with", [new Option("A first example", "welcome")]),
      ...sections,
      group("Texts that you typed over or deleted", typedOver.all().map((own) => option(own, "earlier "))),
    );
    const isShown = ({ source, exercise }: Program): boolean => source === program.source && exercise === program.exercise;
    const example = [...this.#examples].find(([, own]) => isShown(own))?.[0] ?? (isShown(BLANK) ? "new" : "");
    this.#select.value = draft && draft.source.trim() !== "" ? draft.id : example;
    if (this.#select.selectedIndex < 0) this.#select.prepend(new Option(`Not yet a draft: ${titleOf(program)}`, "", true, true));
  }
}
