// What is drawn over the text: the answers, the chosen item, and the part that is being reduced.
import { type Extension, type Range, StateEffect, StateField, type Text } from "@codemirror/state";
import { Decoration, type DecorationSet, EditorView, WidgetType } from "@codemirror/view";

/** Decorations that are replaced as a whole, and meanwhile move with the text. One that an edit touches is out of date, and goes. */
export class Layer {
  readonly #effect = StateEffect.define<DecorationSet>();
  readonly extension: Extension = StateField.define<DecorationSet>({
    create: () => Decoration.none,
    update: (old, { effects, changes }) =>
      effects.find((effect) => effect.is(this.#effect))?.value ??
      old.update({ filter: (from, to) => changes.touchesRange(from, to) === false }).map(changes),
    provide: (field) => EditorView.decorations.from(field),
  });

  replace(view: EditorView, decorations: Range<Decoration>[]): void {
    view.dispatch({ effects: this.#effect.of(Decoration.set(decorations, true)) });
  }
}

class Badge extends WidgetType {
  readonly #badge: HTMLElement;

  constructor(badge: HTMLElement) {
    super();
    this.#badge = badge;
  }

  override eq(other: Badge): boolean {
    return this.#badge.isEqualNode(other.#badge);
  }

  override toDOM(): HTMLElement {
    return this.#badge;
  }

  /** A click on an answer moves the cursor, and so chooses its item. */
  override ignoreEvent(): boolean {
    return false;
  }
}

export function badgeAt(position: number, badge: HTMLElement): Range<Decoration> {
  return Decoration.widget({ widget: new Badge(badge), side: 1 }).range(position);
}

export function chosenLines(text: Text, from: number, to: number): Range<Decoration>[] {
  const lines = [];
  for (let number = text.lineAt(from).number; number <= text.lineAt(to).number; number += 1) {
    lines.push(Decoration.line({ class: "chosen-item" }).range(text.line(number).from));
  }
  return lines;
}

export function partInPlay(from: number, to: number): Range<Decoration> {
  return Decoration.mark({ class: "in-play" }).range(from, to);
}
