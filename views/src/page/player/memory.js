// The picture of the memory and its map. Choosing a box or a square picks out both.
import { element, part, savePicture, showPicture } from "./elements.js";

/** @import { MemoryView, Recording } from "./player.js" */

/** For each letter of a map, its class and what it means. @type {Record<string, [string, string]>} */
const STANDINGS = {
  f: ["free", "is free"],
  u: ["used", "is in use"],
  t: ["taken", "has just been taken"],
  g: ["garbage", "is garbage"],
  m: ["marked", "is marked"],
  s: ["swept", "is swept"],
};
/** A map with more squares than this has no room for their locations. */
const MOST_NUMBERED = 160;

export class MemoryPanels {
  #first = 0;
  #letters = "";
  /** @type {number | null} */
  #chosen = null;

  constructor() {
    const squares = part("map").children;
    part("map").addEventListener("pointerover", (event) => {
      const index = [...squares].indexOf(/** @type {Element} */ (event.target));
      if (index >= 0) this.choose(this.#first + index);
    });
    part("diagram").addEventListener("pointerover", (event) => {
      const [location] = this.#registersOf(/** @type {Element} */ (event.target));
      if (location !== undefined) this.choose(location);
    });
    part("map").addEventListener("keydown", (event) => {
      const move = { ArrowLeft: -1, ArrowUp: -1, ArrowRight: 1, ArrowDown: 1 }[event.key];
      if (move === undefined) return;
      event.preventDefault();
      event.stopPropagation();
      const index = this.#chosen === null ? 0 : this.#chosen - this.#first + move;
      this.choose(this.#first + ((index + squares.length) % squares.length));
    });
    part("save").addEventListener("click", () => savePicture(part("diagram"), `memory at step ${part("position").textContent}`));
  }

  /** @param {Element} box @returns {number[]} */
  #registersOf(box) {
    return box.getAttribute("data-registers")?.split(" ").map(Number) ?? [];
  }

  /** @param {Recording} recording @param {MemoryView} view @returns {void} */
  show(recording, view) {
    this.#first = recording.firstRegister;
    this.#letters = recording.texts[view.map];
    showPicture(part("diagram"), view.picture.map((line) => recording.texts[line]).join("\n"));
    const boxed = new Set([...part("diagram").querySelectorAll("rect")].flatMap((box) => this.#registersOf(box)));
    const map = part("map");
    while (map.children.length > this.#letters.length) map.lastElementChild?.remove();
    while (map.children.length < this.#letters.length) map.append(element("i", ""));
    [...map.children].forEach((square, index) => {
      square.textContent = (this.#first + index).toString(8).slice(-3);
      square.className = STANDINGS[this.#letters[index]][0];
      square.classList.toggle("boxed", boxed.has(this.#first + index));
    });
    map.classList.toggle("large", this.#letters.length > MOST_NUMBERED);
    const unmapped = view.unmapped > 0 ? ` The map leaves out the last ${view.unmapped} registers.` : "";
    part("free").textContent = `Free registers: ${view.free}.${unmapped}`;
    this.choose(this.#chosen);
  }

  /** @param {number | null} location @returns {void} */
  choose(location) {
    this.#chosen = location;
    part("player").querySelectorAll(".chosen").forEach((old) => old.classList.remove("chosen"));
    if (location === null) {
      part("register").textContent = "Point at a square to find its box, or the other way round. A small square has no box.";
      return;
    }
    const box = part("diagram").querySelector(`[data-registers~="${location}"]`);
    box?.classList.add("chosen");
    for (const own of box ? this.#registersOf(box) : [location]) {
      part("map").children[own - this.#first]?.classList.add("chosen");
    }
    const [standing, meaning] = STANDINGS[this.#letters[location - this.#first]] ?? ["", "is not on the map"];
    const unboxed = box || standing === "free" ? "" : " It has no box: it is part of an atom or a function, or there is no room.";
    part("register").textContent = `Register ${location.toString(8).padStart(5, "0")} ${meaning}.${unboxed}`;
  }
}
