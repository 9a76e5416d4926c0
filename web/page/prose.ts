// Putting the engine's sentences into the page.
import { element } from "../../views/src/page/player/elements.js";

/** A message sets a program's text between backticks. */
export function prose(text: string): (string | HTMLElement)[] {
  const parts = text.split("`");
  return parts.length % 2 === 0 ? [text] : parts.map((own, index) => (index % 2 === 1 ? element("code", "", own) : own));
}

export function button(label: string, action: () => void): HTMLElement {
  const made = element("button", "", label);
  made.addEventListener("click", action);
  return made;
}
