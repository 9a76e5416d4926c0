// Which program is open: a draft, or else a link or an example, which becomes a new draft at the first edit.
// The address and the history's entry always say which, so reloading and going back lose nothing.
import { part } from "../../views/src/page/player/elements.js";
import { type Draft, allDrafts, readDraft, saveDraft } from "./drafts.ts";
import { fragmentOf, readLink } from "./link.ts";
import type { Catalogue, Program } from "./protocol.ts";
import welcome from "./welcome.lisp";

const WELCOME: Program = { dialect: "lisp", source: welcome };
const LONGEST_NAME = 40;

export function addressOf(program?: Program): string {
  return location.href.split("#")[0] + (program ? fragmentOf(program) : "");
}

function group(label: string, options: HTMLOptionElement[]): HTMLOptGroupElement {
  const made = Object.assign(document.createElement("optgroup"), { label });
  made.append(...options);
  return made;
}

function notify(text: string): void {
  part("notice").textContent = text;
  part("notice").hidden = text === "";
}

export class Programs {
  readonly #picker = part("programs") as HTMLSelectElement;
  readonly #catalogue: Catalogue;
  readonly #onOpen: (program: Program) => void;
  #program = WELCOME;
  #draft: Draft | undefined;

  constructor(catalogue: Catalogue, onOpen: (program: Program) => void) {
    this.#catalogue = catalogue;
    this.#onOpen = onOpen;
    addEventListener("popstate", () => this.open());
    addEventListener("storage", () => this.#fillPicker());
    this.#picker.addEventListener("change", () => this.#pick(this.#picker.value));
  }

  /** Opens what the address names, or else the newest draft. */
  open(): void {
    const link = readLink(location.hash);
    const id = (history.state as { draft?: string } | null)?.draft;
    this.#draft = link ? undefined : id === undefined ? allDrafts().at(0) : readDraft(id);
    const { dialect, source } = link ?? this.#draft ?? (id === undefined ? WELCOME : { ...WELCOME, source: "" });
    const { dialects } = this.#catalogue;
    const isKnown = dialects.length === 0 || dialects.some(({ name }) => name === dialect);
    this.#program = { dialect: isKnown ? dialect : "lisp", source };
    if (!isKnown) notify(`There is no dialect called “${dialect.slice(0, LONGEST_NAME)}”, so the program runs as lisp.`);
    else notify(link?.isDamaged ? "The link is damaged: some % in it starts no character. It may have been cut short." : "");
    if (this.#draft) history.replaceState({ draft: this.#draft.id }, "");
    this.#fillPicker();
    this.#onOpen(this.#program);
  }

  /** Keeps what the user has made of the open program. */
  keep(program: Program): void {
    const isOwn = this.#draft !== undefined || program.source !== this.#program.source;
    this.#program = program;
    if (!isOwn) return history.replaceState(null, "", addressOf(program));
    const previous = this.#draft?.id;
    try {
      this.#draft = saveDraft(program, this.#draft);
      notify("");
    } catch {
      this.#draft = undefined;
      notify("This browser will not save the draft, so the text is kept only in this tab's address. Copy the link to keep it.");
    }
    if (!this.#draft) history.replaceState(null, "", addressOf(program));
    else if (this.#draft.id !== previous) history.replaceState({ draft: this.#draft.id }, "", addressOf());
    this.#fillPicker();
  }

  /** The programs that are the same for every user, by their values in the picker. */
  #fixed(): Map<string, Program> {
    const examples = this.#catalogue.sections.flatMap((section) => section.examples);
    const blank = { dialect: this.#program.dialect, source: "" };
    return new Map([["new", blank], ["welcome", WELCOME], ...examples.map((it): [string, Program] => [it.path, it])]);
  }

  #pick(value: string): void {
    const fixed = this.#fixed().get(value);
    history.pushState(fixed ? null : { draft: value }, "", addressOf(fixed));
    this.open();
  }

  #fillPicker(): void {
    const name = ({ source }: Draft): string => source.trim().split("\n", 1)[0].slice(0, LONGEST_NAME);
    const drafts = allDrafts().map((draft) => new Option(name(draft), draft.id));
    const sections = this.#catalogue.sections.map(({ title, examples }) =>
      group(title, examples.map(({ title, path }) => new Option(title, path))),
    );
    this.#picker.replaceChildren(
      group("Your drafts", [...drafts, new Option("A new draft", "new")]),
      group("To begin with", [new Option("A first example", "welcome")]),
      ...sections,
    );
    const fixed = [...this.#fixed()].find(([, { source }]) => source === this.#program.source);
    this.#picker.value = this.#draft && this.#draft.source.trim() !== "" ? this.#draft.id : (fixed?.[0] ?? "");
    if (this.#picker.selectedIndex < 0) this.#picker.prepend(new Option("The program in the link", "", true, true));
  }
}
