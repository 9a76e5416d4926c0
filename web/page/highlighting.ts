// Colours for the text. They are a guess from its looks: only the engine reads a program.
import { HighlightStyle, StreamLanguage, type StringStream, syntaxHighlighting } from "@codemirror/language";
import type { Extension } from "@codemirror/state";
import { tags } from "@lezer/highlight";

/** The brackets that are open, which decide whether `#` and `;` start a comment. */
interface Brackets {
  open: string;
}

const WORDS: [RegExp, string][] = [
  [/^("[^"]*"|\|[^|]*\|)/u, "string"],
  [/^(λ|(lambda|label|prog|go|return|for all|where|is undefined)\b)/u, "keyword"],
  [/^\d+(\.\d+)?\b/u, "number"],
  [/^\p{Ll}[\p{L}\d]*/u, "variableName"],
  [/^([\p{L}\d]+|⋀)/u, "atom"],
  [/^(->|[→=≠∧∨¬⊃·+−*/<>≤≥])/u, "operator"],
];

function token(stream: StringStream, brackets: Brackets): string | null {
  const next = stream.peek() ?? "";
  const isComment =
    next === "#" ? !brackets.open.includes("(") : next === ";" && (!brackets.open.endsWith("[") || stream.match(";;", false));
  if (isComment) {
    stream.skipToEnd();
    return "comment";
  }
  const word = WORDS.find(([pattern]) => stream.match(pattern));
  if (word) return word[1];
  stream.next();
  if ("([".includes(next)) brackets.open += next;
  else if (")]".includes(next)) brackets.open = brackets.open.slice(0, -1);
  return null;
}

export const highlighting: Extension = [
  StreamLanguage.define<Brackets>({ startState: () => ({ open: "" }), token }),
  syntaxHighlighting(
    HighlightStyle.define([
      { tag: tags.comment, class: "comment" },
      { tag: [tags.atom, tags.string, tags.number], class: "constant" },
      { tag: [tags.keyword, tags.operator], class: "sign" },
    ]),
  ),
];
