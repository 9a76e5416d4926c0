// The user's drafts, in the browser's local storage. Each is one entry, so that two tabs spoil nothing.
// Users keep these, so a change of format needs a new `version`, and the old ones must still be read.
import type { Program } from "./protocol.ts";

const PREFIX = "lisp704.draft.";

export interface Draft extends Program {
  id: string;
  /** When it was last changed, in milliseconds since 1970. */
  saved: number;
}

/** What is no draft of a known version is left alone. */
export function readDraft(id: string): Draft | undefined {
  try {
    const { version, dialect, source, saved } = JSON.parse(localStorage.getItem(PREFIX + id) ?? "") as Record<string, unknown>;
    const isWhole = version === 1 && typeof dialect === "string" && typeof source === "string";
    return isWhole ? { id, dialect, source, saved: Number(saved) || 0 } : undefined;
  } catch {
    return undefined;
  }
}

/** The newest first. */
export function allDrafts(): Draft[] {
  try {
    const ids = Object.keys(localStorage).filter((key) => key.startsWith(PREFIX));
    return ids.flatMap((key) => readDraft(key.slice(PREFIX.length)) ?? []).sort((one, other) => other.saved - one.saved);
  } catch {
    return [];
  }
}

/**
 * Saves a program in the place of the draft that it was made from. It becomes a new draft if there
 * is none, or if another tab has changed that one since. This throws if the browser refuses.
 */
export function saveDraft({ dialect, source }: Program, previous: Draft | undefined): Draft {
  const isUntouched = previous && (readDraft(previous.id) ?? previous).source === previous.source;
  const saved = Date.now();
  const id = isUntouched ? previous.id : `${saved}-${Math.random().toString(36).slice(2, 8)}`;
  if (source.trim() === "") localStorage.removeItem(PREFIX + id);
  else localStorage.setItem(PREFIX + id, JSON.stringify({ version: 1, dialect, source, saved }));
  return { id, dialect, source, saved };
}
