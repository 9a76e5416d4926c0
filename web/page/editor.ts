// The editor.
import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { bracketMatching } from "@codemirror/language";
import { lintGutter, lintKeymap, setDiagnostics } from "@codemirror/lint";
import { EditorState, type Extension } from "@codemirror/state";
import { EditorView, highlightSpecialChars, keymap, lineNumbers, placeholder } from "@codemirror/view";

import { element } from "../../views/src/page/player/elements.js";
import { Layer, badgeAt, chosenLines, partInPlay } from "./annotations.ts";
import { highlighting } from "./highlighting.ts";
import { prose } from "./prose.ts";
import type { Problem, Stretch } from "./protocol.ts";

/** Each of these names, typed after a backslash, turns into its sign. */
export const SIGNS = { to: "→", lambda: "λ", dot: "·", and: "∧", or: "∨", not: "¬", null: "⋀" };

/** The backslash of `/\` starts no name. */
const typeSigns = EditorView.inputHandler.of((view, from, to, typed) => {
  const before = view.state.sliceDoc(Math.max(0, from - 10), from) + typed;
  const found = Object.entries(SIGNS).find(([name]) => before.endsWith(`\\${name}`) && !before.endsWith(`/\\${name}`));
  if (!found || typed.length !== 1 || view.composing) return false;
  const start = from - found[0].length;
  view.dispatch({ changes: { from: start, to, insert: found[1] }, selection: { anchor: start + 1 }, userEvent: "input.type" });
  return true;
});

export interface Listeners {
  /** It is told how many characters the edit has removed. */
  onEdit: (removed: number) => void;
  onMove: () => void;
  onRun: () => void;
}

export class Editor {
  readonly #answers = new Layer();
  readonly #chosen = new Layer();
  readonly #inPlay = new Layer();
  readonly #extensions: Extension;
  readonly #view: EditorView;

  constructor(parent: HTMLElement, { onEdit, onMove, onRun }: Listeners) {
    const run = (): boolean => {
      onRun();
      return true;
    };
    this.#extensions = [
      [this.#answers, this.#chosen, this.#inPlay].map((layer) => layer.extension),
      [lineNumbers(), lintGutter(), highlightSpecialChars(), history(), bracketMatching(), highlighting, typeSigns],
      keymap.of([{ key: "Mod-Enter", run }, ...defaultKeymap, ...historyKeymap, ...lintKeymap]),
      placeholder("Type or paste a formula, such as car[(A, B)]"),
      EditorView.lineWrapping,
      EditorView.contentAttributes.of({ "aria-label": "The program" }),
      EditorView.updateListener.of((update) => {
        let removed = 0;
        update.changes.iterChangedRanges((from, to) => (removed += to - from));
        if (update.docChanged) onEdit(removed);
        else if (update.selectionSet) onMove();
      }),
    ];
    this.#view = new EditorView({ parent, extensions: this.#extensions });
  }

  get text(): string {
    return this.#view.state.doc.toString();
  }

  get cursor(): number {
    return this.#view.state.selection.main.head;
  }

  /** Opens another text, to which nothing can be undone. */
  open(text: string): void {
    this.#view.setState(EditorState.create({ doc: text, extensions: this.#extensions }));
  }

  slice({ from, to }: Stretch): string {
    return this.#view.state.sliceDoc(from, to);
  }

  lineAt(position: number): number {
    return this.#view.state.doc.lineAt(position).number;
  }

  moveTo(position: number): void {
    const { scrollDOM, state } = this.#view;
    this.#view.dispatch({ selection: { anchor: Math.min(position, state.doc.length) } });
    // Only the editor is to scroll, not the page around it.
    const { top, bottom } = this.#view.lineBlockAt(this.cursor);
    if (top < scrollDOM.scrollTop || bottom > scrollDOM.scrollTop + scrollDOM.clientHeight) {
      scrollDOM.scrollTop = top - scrollDOM.clientHeight / 2;
    }
  }

  focus(): void {
    this.#view.focus();
  }

  insert(sign: string): void {
    this.#view.dispatch(this.#view.state.replaceSelection(sign));
    this.focus();
  }

  showAnswers(answers: { at: number; badge: HTMLElement }[]): void {
    this.#answers.replace(this.#view, answers.map(({ at, badge }) => badgeAt(at, badge)));
  }

  showProblems(problems: Problem[]): void {
    const diagnostics = problems.map(({ from, to, isWarning, message, remarks }) => ({
      from,
      to,
      severity: isWarning ? ("warning" as const) : ("error" as const),
      message,
      renderMessage: () => element("span", "", ...prose([message, ...remarks].join("\n"))),
    }));
    this.#view.dispatch(setDiagnostics(this.#view.state, diagnostics));
  }

  showChosen(item: Stretch | undefined): void {
    this.#chosen.replace(this.#view, item ? chosenLines(this.#view.state.doc, item.from, item.to) : []);
  }

  showInPlay(place: [number, number] | null): void {
    const isThere = place !== null && place[0] < place[1] && place[1] <= this.#view.state.doc.length;
    this.#inPlay.replace(this.#view, isThere ? [partInPlay(...place)] : []);
  }
}
