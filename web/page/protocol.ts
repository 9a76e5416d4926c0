// What the page asks of the engine in ../engine, and what that replies. Positions count as the editor does.
import type { Recording } from "../../views/src/page/player/player.js";

export interface Program {
  dialect: string;
  source: string;
  strict: boolean;
  lenient: boolean;
  /** What `read` takes. */
  input: string;
  /** The task and the checks that the source is an answer to, or nothing. */
  exercise: string;
}

export const BLANK: Program = { dialect: "lisp", source: "", strict: false, lenient: false, input: "", exercise: "" };

export type ViewName = "reduction" | "boxes" | "memory" | "comparison" | "translation" | "listing";

export interface ViewRequest extends Program {
  kind: ViewName;
  item: number;
  /** Characters across a text, and across a picture. */
  width: number;
  pictureWidth: number;
  /** For the memory: the free registers at the start, or null for the fewest that will do. */
  free: number | null;
  /** For a translation. */
  to: string;
  asData: boolean;
  lists: boolean;
  /** For the listing: the card to draw, from 1. */
  card: number;
}

export type Request = { kind: "examples" } | ({ kind: "run" | "handout" } & Program) | ViewRequest;

export interface Stretch {
  from: number;
  to: number;
}

export interface Item extends Stretch {
  hasAnswer: boolean;
}

export interface Problem extends Stretch {
  isWarning: boolean;
  message: string;
  remarks: string[];
  /** Other rules under which the text would run. */
  offer: { dialect: string | null; lenient: boolean } | null;
}

/** The items' answers come in their order. */
export interface Answer {
  kind: "answer";
  status: "value" | "true" | "false" | "undefined" | "limit" | "done" | "undone";
  text: string;
  /** For a law, what the search for a counterexample came to. */
  search: string | null;
  problem: Problem | null;
}

export interface Example extends Pick<Program, "dialect" | "source" | "exercise"> {
  path: string;
  title: string;
}

export interface Catalogue {
  kind: "catalogue";
  dialects: { name: string; origin: string; ending: string }[];
  /** What a program can be translated into besides. */
  languages: string[];
  sections: { title: string; examples: Example[] }[];
}

export interface Comparison {
  kind: "comparison";
  rows: {
    expression: string;
    cells: { dialect: string; text: string; reason: string | null }[];
    difference: string | null;
  }[];
  notes: string[];
}

/** The whole program on cards: its file, their number, and the picture of one. */
export interface Deck {
  bytes: number[];
  cards: number;
  card: number;
  svg: string;
}

export interface Picture {
  svg: string;
  caption: string;
  /** For its file. */
  name: string;
}

export interface Marks {
  kind: "marks";
  /** Its paragraphs, of which the first is the title. */
  task: string[];
  /** A check that is passed has no reasons. */
  verdicts: { check: string; reasons: string[] }[];
  remarks: string[];
}

export type Reply =
  | Catalogue
  | { kind: "read"; items: Item[]; problems: Problem[] }
  | { kind: "printed"; text: string }
  | Answer
  | { kind: "recording"; recording: Recording; free: number | null }
  | { kind: "pictures"; pictures: Picture[] }
  | Marks
  | { kind: "handout"; exercise: string }
  | Comparison
  | { kind: "text"; text: string; deck?: Deck | null }
  | { kind: "refusal"; text: string };

/** The last message about each request. */
export type Last = { kind: "finished"; bytes: number } | { kind: "failure"; text: string };
