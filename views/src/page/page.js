// Starts the page that `explore` writes.
import { part, showMarked } from "./player/elements.js";
import { Player } from "./player/player.js";

/** @import { Recording } from "./player/player.js" */

/** @type {{recording: Recording, source: string}} */
const { recording, source } = JSON.parse(part("recording").textContent ?? "");
new Player((place) => {
  const [start, end] = place ?? [0, 0];
  showMarked(part("source"), [source.slice(0, start), source.slice(start, end), source.slice(end)]);
}).load(recording);
