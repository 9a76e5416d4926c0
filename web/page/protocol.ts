// What the page asks of the engine in ../engine, and what that replies. Positions count as the editor does.
import type { Recording } from "../../views/src/page/player/player.js";

export interface Program {
  dialect: string;
  source: string;
}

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

export type Request = { kind: "examples" } | ({ kind: "run" } & Program) | ViewRequest;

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

export interface Example extends Program {
  path: string;
  title: string;
}

export interface Catalogue {
  kind: "catalogue";
  dialects: { name: string; origin: string }[];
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

export type Reply =
  | Catalogue
  | { kind: "read"; items: Item[]; problems: Problem[] }
  | { kind: "printed"; text: string }
  | Answer
  | { kind: "recording"; recording: Recording; free: number | null }
  | { kind: "picture"; svg: string; caption: string }
  | Comparison
  | { kind: "text"; text: string; deck?: Deck | null }
  | { kind: "refusal"; text: string };

/** The last message about each request. */
export type Last = { kind: "finished"; bytes: number } | { kind: "failure"; text: string };
