// Which program is open: a draft, or else a link or an example, which becomes a new draft at the first edit.
// The address and the history's entry always say which, so reloading and going back lose nothing.
import { type Draft, drafts, isSame, keepTypedOver, saveDraft } from "./drafts.ts";
import { fragmentOf, readLink } from "./link.ts";
import { notify } from "./notice.ts";
import { Picker, WELCOME } from "./picker.ts";
import { button } from "./prose.ts";
import { BLANK, type Catalogue, type Program } from "./protocol.ts";

/** An edit that removes so many characters, or half of the text, has typed over it. */
const MUCH = 20;

export function addressOf(program?: Program): string {
  return location.href.split("#")[0] + (program ? fragmentOf(program) : "");
}

function isDraft(program: Program | Draft): program is Draft {
  return typeof (program as Draft).id === "string";
}

/** A browser may refuse, as when the address is changed too often. */
function enter(how: "pushState" | "replaceState", program: Program | Draft): boolean {
  try {
    history[how](isDraft(program) ? { draft: program.id } : null, "", addressOf(isDraft(program) ? undefined : program));
    return true;
  } catch {
    return false;
  }
}

export class Programs {
  readonly picker: Picker;
  readonly #dialects: string[];
  readonly #onOpen: (program: Program) => void;
  #program = WELCOME;
  #draft: Draft | undefined;
  /** The draft's dialect, while another has been chosen that may be meant for a new draft. */
  #formerDialect: string | undefined;
  /** The draft has been changed in this tab. */
  #isAuthor = false;

  constructor(catalogue: Catalogue, onOpen: (program: Program) => void) {
    this.#dialects = catalogue.dialects.map(({ name }) => name);
    this.#onOpen = onOpen;
    this.picker = new Picker(catalogue, (picked) => (picked ? this.goTo(picked) : this.#startAnew()));
    addEventListener("popstate", () => this.open());
    addEventListener("storage", () => this.#heedOtherTabs());
  }

  /** Opens what the address names, or else the newest draft. */
  open(): void {
    const link = readLink(location.hash);
    const id = (history.state as { draft?: string } | null)?.draft;
    const opened = link ?? (id === undefined ? (drafts.all().at(0) ?? WELCOME) : (drafts.read(id) ?? BLANK));
    if (isDraft(opened)) enter("replaceState", opened);
    this.#show(opened);
    if (link?.isDamaged) notify("The link is damaged or was cut short, so this may be only a part of the program.");
  }

  /** Opens another program. The browser's Back returns to this one. */
  goTo(program: Program | Draft): void {
    enter("pushState", program);
    this.#show(program);
  }

  #show(opened: Program | Draft): void {
    const { dialect, source, strict, lenient, input, exercise } = opened;
    const isKnown = this.#dialects.length === 0 || this.#dialects.includes(dialect);
    if (isKnown) notify();
    else notify(`There is no dialect called “${dialect.slice(0, 40)}”, so the program runs as lisp.`);
    this.#program = { dialect: isKnown ? dialect : "lisp", source, strict, lenient, input, exercise };
    this.#draft = isDraft(opened) ? opened : undefined;
    this.#formerDialect = undefined;
    this.#isAuthor = false;
    this.picker.show(this.#program, this.#draft);
    this.#onOpen(this.#program);
  }

  #startAnew(): void {
    const { dialect } = this.#program;
    if (this.#formerDialect !== undefined) this.#save({ ...this.#program, dialect: this.#formerDialect });
    this.goTo({ ...BLANK, dialect });
  }

  /** Keeps a change of settings. A new dialect `isMend` if the text failed in the old one, and so is surely meant for it. */
  keepSettings(program: Program, isMend: boolean): void {
    if (program.dialect !== this.#program.dialect) this.#formerDialect = isMend ? undefined : (this.#formerDialect ?? this.#draft?.dialect);
    if (this.#draft) return this.#save(program);
    this.#program = program;
    enter("replaceState", program);
  }

  /** Keeps an edit that has removed so many characters. */
  keepEdit(program: Program, removed: number): void {
    const isTypedOver = removed >= Math.min(MUCH, Math.max(3, this.#program.source.length / 2));
    this.#formerDialect = undefined;
    this.#save(program, isTypedOver && this.#draft ? this.#program : undefined);
  }

  #save(program: Program, earlier?: Program): void {
    const previous = this.#draft?.id;
    this.#program = program;
    this.#isAuthor = true;
    try {
      this.#draft = saveDraft(program, this.#draft);
      notify();
      if (this.#draft.id !== previous) enter("replaceState", this.#draft);
    } catch {
      this.#draft = undefined;
      const place = enter("replaceState", program) ? "only in this tab's address" : "nowhere";
      notify(`This browser will not save the draft, so the text is kept ${place}. Use Link or Save to keep it.`);
    }
    try {
      if (earlier) keepTypedOver(earlier);
    } catch {
      // The draft matters more than its past, and Undo still has that.
    }
    this.picker.show(program, this.#draft);
  }

  #heedOtherTabs(): void {
    const stored = this.#draft && drafts.read(this.#draft.id);
    if (!this.#draft || this.#draft.source.trim() === "" || (stored && isSame(stored, this.#draft))) {
      this.picker.show(this.#program, this.#draft);
    } else if (!stored) {
      this.#draft = undefined;
      enter("replaceState", this.#program);
      this.picker.show(this.#program, undefined);
      notify("Another tab has deleted this draft. It will be saved again if you change it.");
    } else if (this.#isAuthor) {
      this.#save(this.#program);
      const openOther = (): void => this.goTo(drafts.read(stored.id) ?? stored);
      notify("Another tab has changed this draft, so the text here is now a draft of its own. ", button("Open the other text", openOther));
    } else {
      this.#show(stored);
      notify("Another tab has changed this draft, and this is its new text.");
    }
  }
}
