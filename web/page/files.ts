// Texts that come from files, and go to files or to the clipboard.
import { save } from "../../views/src/page/player/elements.js";

const MOST_BYTES = 1 << 20;

export function saveText(text: string, name: string): void {
  save(new Blob([text], { type: "application/octet-stream" }), name);
}

/** It throws a sentence if the file is no text. */
export async function textOf(file: File): Promise<string> {
  if (file.size > MOST_BYTES) throw new Error(`${file.name} has more than 1 MB, which is too much for the page.`);
  const bytes = new Uint8Array(await file.arrayBuffer());
  const encoding = { 0xfffe: "utf-16le", 0xfeff: "utf-16be" }[(bytes[0] << 8) | bytes[1]] ?? "utf-8";
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes).replace(/\r\n?/g, "\n");
  } catch {
    throw new Error(`${file.name} is no text in UTF-8. Save it as such, and open it again.`);
  }
}

/** Says whether it could. A page that is served without HTTPS has no clipboard. */
export async function copy(text: string): Promise<boolean> {
  try {
    await navigator.clipboard.writeText(text);
    return true;
  } catch {
    return false;
  }
}
