// The user's drafts, in the browser's local storage. Each is one entry, so that two tabs spoil nothing.
// Users keep these. A field may be added, but any other change needs a new `version`, and the old ones must still be read.
import type { Program } from "./protocol.ts";

const MOST_TYPED_OVER = 20;

export interface Draft extends Program {
  id: string;
  /** When it was last changed, in milliseconds since 1970. */
  saved: number;
}

class Shelf {
  readonly #prefix: string;

  constructor(prefix: string) {
    this.#prefix = prefix;
  }

  /** What is no draft of a known version is left alone. */
  read(id: string): Draft | undefined {
    try {
      const own = JSON.parse(localStorage.getItem(this.#prefix + id) ?? "") as Record<string, unknown>;
      if (own.version !== 1 || typeof own.dialect !== "string" || typeof own.source !== "string") return undefined;
      const [input, exercise] = [own.input, own.exercise].map((text) => (typeof text === "string" ? text : ""));
      const { dialect, source } = own;
      return { id, dialect, source, input, exercise, strict: own.strict === true, lenient: own.lenient === true, saved: Number(own.saved) || 0 };
    } catch {
      return undefined;
    }
  }

  /** The newest first. */
  all(): Draft[] {
    try {
      const ids = Object.keys(localStorage).filter((key) => key.startsWith(this.#prefix));
      return ids.flatMap((key) => this.read(key.slice(this.#prefix.length)) ?? []).sort((one, other) => other.saved - one.saved);
    } catch {
      return [];
    }
  }

  /** An empty text is not kept. This throws if the browser refuses. */
  write({ dialect, source, strict, lenient, input, exercise }: Program, id = `${Date.now()}-${Math.random().toString(36).slice(2, 8)}`): Draft {
    const fields = { dialect, source, strict, lenient, input, exercise, saved: Date.now() };
    if (source.trim() === "") this.remove(id);
    else localStorage.setItem(this.#prefix + id, JSON.stringify({ version: 1, ...fields }));
    return { id, ...fields };
  }

  remove(id: string): void {
    localStorage.removeItem(this.#prefix + id);
  }
}

export const drafts = new Shelf("lisp704.draft.");
export const typedOver = new Shelf("lisp704.earlier.");

export function isSame(one: Program, other: Program): boolean {
  return (["dialect", "source", "strict", "lenient", "input", "exercise"] as const).every((name) => one[name] === other[name]);
}

/** Saves a program in the place of the draft that it was made from, unless another tab has changed that one since. */
export function saveDraft(program: Program, previous: Draft | undefined): Draft {
  const isUntouched = previous && isSame(drafts.read(previous.id) ?? previous, previous);
  return drafts.write(program, isUntouched ? previous.id : undefined);
}

export function keepTypedOver(program: Program): void {
  const others = typedOver.all();
  const surplus = others.filter((own, index) => isSame(own, program) || index >= MOST_TYPED_OVER - 1);
  for (const { id } of surplus) typedOver.remove(id);
  typedOver.write(program);
}
