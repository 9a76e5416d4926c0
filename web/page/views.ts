// The tabs, each of which asks the engine for one view of the chosen item.
import { element, part, save, savePicture, showPicture } from "../../views/src/page/player/elements.js";
import { type Place, Player, type Recording } from "../../views/src/page/player/player.js";
import { type Engine, excuse } from "./engine.ts";
import { copy, saveText } from "./files.ts";
import { button, prose } from "./prose.ts";
import type { Comparison, Deck, Picture, Program, Reply, ViewName, ViewRequest } from "./protocol.ts";

const PANES = ["message", "player", "picture", "comparison", "taking", "text", "deck"] as const;
/** The width from which the player has two columns, and the share of its picture then. See player.css. */
const TWO_COLUMNS = 700;
const PICTURES_SHARE = 0.7;
/** In rems: the width of a character of text, that of one in a picture, and the padding around them. */
const CHARACTER = 0.61;
const PICTURES_CHARACTER = 0.47;
const PADDING = 3;

export type Subject = Program & { item: number };

function table({ expression, cells, difference }: Comparison["rows"][number]): HTMLElement[] {
  const row = ({ dialect, text, reason }: (typeof cells)[number]): HTMLElement =>
    element("tr", "", element("th", "", dialect), element("td", "", element("code", "", text), element("div", "aside", ...prose(reason ?? ""))));
  const verdict = difference === null ? ["= The dialects agree."] : ["≠ The dialects differ.", ...difference.split("\n")];
  const lines = verdict.map((line) => element("p", "", ...prose(line)));
  return [element("table", "", element("caption", "", element("code", "", expression)), ...cells.map(row)), ...lines];
}

function whyNoReclamation({ frames, limit }: Recording): string {
  if (frames.some(({ phase }) => phase === "empty")) return "";
  return ` A reclamation comes only when none is left, and ${limit === null ? "this item never takes so many" : "the recording ends before that"}.`;
}

function figure({ svg, caption, name }: Picture): HTMLElement {
  const drawing = Object.assign(element("div", "drawing"), { tabIndex: 0 });
  showPicture(drawing, svg);
  return element("figure", "", element("figcaption", "", ...prose(caption)), drawing, svg && button("Save as SVG", () => savePicture(drawing, name)));
}

function showDeck({ bytes, cards, card, svg }: Deck): void {
  Object.assign(part("card"), { max: cards, value: card });
  part("cards").textContent = String(cards);
  showPicture(part("holes"), svg);
  part("save-deck").onclick = () => save(new Blob([Uint8Array.from(bytes)]), "program.cbn");
}

/** What the views need of the rest of the page. */
export interface Surroundings {
  showPlace: (place: Place) => void;
  open: (program: Program) => void;
  endingOf: (language: string) => string;
}

export class Views {
  readonly #tabs = [...part("tabs").children] as HTMLElement[];
  readonly #engine: Engine;
  readonly #player: Player;
  readonly #showPlace: (place: Place) => void;
  #name: ViewName = "reduction";
  #subject: Subject | undefined;

  constructor(engine: Engine, { showPlace, open, endingOf }: Surroundings) {
    this.#engine = engine;
    this.#showPlace = showPlace;
    this.#player = new Player(showPlace);
    // The editor shows the source.
    part("listing").hidden = true;
    this.#tabs.forEach((tab, index) => {
      tab.addEventListener("click", () => this.#select(index));
      tab.addEventListener("keydown", (event) => {
        const next = { ArrowLeft: index - 1, ArrowRight: index + 1, Home: 0, End: -1 }[event.key];
        if (next === undefined) return;
        event.preventDefault();
        this.#select((next + this.#tabs.length) % this.#tabs.length).focus();
      });
    });
    part("settings").addEventListener("change", () => void this.#ask());
    part("card").addEventListener("change", () => void this.#ask());
    const target = part("target") as HTMLSelectElement;
    part("copy-text").addEventListener("click", () => void this.#copy());
    part("save-text").addEventListener("click", () =>
      saveText(part("text").textContent, this.#name === "listing" ? "listing.txt" : `translation.${endingOf(target.value)}`),
    );
    part("open-text").addEventListener("click", () => this.#subject && open(this.#asProgram(this.#subject, target.value)));
    this.#select(0);
  }

  async #copy(): Promise<void> {
    const isCopied = await copy(part("text").textContent);
    if (!isCopied) getSelection()?.selectAllChildren(part("text"));
    part("taken").textContent = isCopied ? "It is copied." : "It is selected, so Ctrl+C copies it.";
  }

  /** A text that is in none of the dialects becomes a comment below its program. */
  #asProgram(subject: Subject, language: string): Program {
    const text = part("text").textContent;
    const isDialect = this.#name === "translation" && [...(part("dialect") as HTMLSelectElement).options].some(({ value }) => value === language);
    if (isDialect) return { ...subject, dialect: language, source: text, strict: false, lenient: false, exercise: "" };
    return { ...subject, source: `${subject.source.trimEnd()}\n\n${text.trimEnd().replace(/^/gm, "# ")}\n`, exercise: "" };
  }

  show(subject: Subject | undefined): void {
    this.#turnTo(subject);
    void this.#ask();
  }

  /** Shows the text, and the subject only once a tab is chosen. */
  offer(subject: Subject | undefined, text: string): void {
    this.#turnTo(subject);
    this.#say(text);
  }

  #turnTo(subject: Subject | undefined): void {
    this.#subject = subject;
    const target = part("target") as HTMLSelectElement;
    if (subject && target.dataset.from !== subject.dialect) {
      target.dataset.from = subject.dialect;
      target.value = { lisp: "memo8", lisp15: "common-lisp" }[subject.dialect] ?? "lisp";
    }
  }

  /** The text has changed, so what is being worked out is of no more use. */
  outdate(): void {
    this.#subject = undefined;
    this.#engine.end({ kind: "replaced" });
    this.#player.pause();
    this.#showPlace(null);
  }

  #select(index: number): HTMLElement {
    this.#tabs.forEach((tab, own) => {
      tab.ariaSelected = String(own === index);
      tab.tabIndex = own === index ? 0 : -1;
    });
    this.#name = this.#tabs[index].dataset.view as ViewName;
    part("view").setAttribute("aria-labelledby", this.#tabs[index].id);
    for (const setting of part("settings").children as Iterable<HTMLElement>) setting.hidden = setting.dataset.view !== this.#name;
    void this.#ask();
    return this.#tabs[index];
  }

  #request(subject: Subject): ViewRequest {
    const rem = parseFloat(getComputedStyle(document.documentElement).fontSize);
    const pixels = part("view").clientWidth;
    const share = this.#name === "memory" && pixels >= TWO_COLUMNS ? PICTURES_SHARE : 1;
    return {
      ...subject,
      kind: this.#name,
      width: Math.max(0, Math.floor((pixels / rem - PADDING) / CHARACTER)),
      pictureWidth: Math.max(0, Math.floor(((pixels * share) / rem - PADDING) / PICTURES_CHARACTER)),
      free: Number((part("start-free") as HTMLSelectElement).value) || null,
      to: (part("target") as HTMLSelectElement).value,
      asData: (part("as-data") as HTMLInputElement).checked,
      lists: (part("lists") as HTMLInputElement).checked,
      card: Math.max(1, Math.floor(Number((part("card") as HTMLInputElement).value))),
    };
  }

  async #ask(): Promise<void> {
    this.#player.pause();
    this.#showPlace(null);
    if (!this.#subject) return this.#say("There is no item to show. Once the program has run, put the cursor in one.");
    part("view").ariaBusy = "true";
    const ending = await this.#engine.ask(this.#request(this.#subject), (reply) => this.#draw(reply));
    if (ending.kind !== "finished" && ending.kind !== "replaced") this.#say(excuse(ending));
  }

  #reveal(...panes: (typeof PANES)[number][]): void {
    for (const own of PANES) part(own).hidden = !panes.includes(own);
    part("view").ariaBusy = "false";
  }

  #say(text: string): void {
    part("message").replaceChildren(...prose(text));
    this.#reveal("message");
  }

  #draw(reply: Reply): void {
    switch (reply.kind) {
      case "recording":
        this.#reveal("player");
        part("started-free").textContent = `This starts with ${reply.free ?? "all the 704's"} free registers.${whyNoReclamation(reply.recording)}`;
        return this.#player.load(reply.recording);
      case "pictures":
        part("picture").replaceChildren(...reply.pictures.map(figure));
        return this.#reveal("picture");
      case "comparison":
        part("comparison").replaceChildren(...reply.rows.flatMap(table), ...reply.notes.map((note) => element("p", "aside", ...prose(`Note: ${note}`))));
        return this.#reveal("comparison");
      case "text":
        part("text").textContent = reply.text;
        part("taken").textContent = "";
        if (!reply.deck) return this.#reveal("taking", "text");
        showDeck(reply.deck);
        return this.#reveal("taking", "text", "deck");
      case "refusal":
        return this.#say(reply.text);
      default:
    }
  }
}
