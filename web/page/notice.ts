// The line at the top of the page that says what has happened to the user's work.
import { part } from "../../views/src/page/player/elements.js";
import { button } from "./prose.ts";

/** No text takes the notice away. */
export function notify(text: string, offer?: [string, () => void]): void {
  part("notice").replaceChildren(text, ...(offer ? [" ", button(...offer)] : []));
  part("notice").hidden = text === "";
}
