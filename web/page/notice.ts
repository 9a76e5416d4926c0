// The line at the top of the page that says what has happened to the user's work.
import { part } from "../../views/src/page/player/elements.js";

/** With nothing to say, it takes the notice away. */
export function notify(...contents: (string | HTMLElement)[]): void {
  part("notice").replaceChildren(...contents);
  part("notice").hidden = contents.length === 0;
}
