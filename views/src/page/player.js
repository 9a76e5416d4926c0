// Plays the recording that the page holds. The user's text is only ever set as text.
"use strict";

/**
 * @typedef {{name: string | null, slots: [string | null, string][]}} Call
 * @typedef {{phase: string, text: [string, string, string], place: [number, number] | null,
 *   note: string, calls: Call[], olderCalls: number, diagram: number, map: string, unmapped: number,
 *   free: number}} Frame
 * @typedef {{frames: Frame[], source: string, diagrams: string[],
 *   firstRegister: number, limit: number | null}} Recording
 */

/** @type {Record<string, string>} */
const REGISTER_STATES = { ".": "free", u: "used", t: "taken", m: "marked", s: "swept" };

/** @param {string} id @returns {HTMLElement} */
function part(id) {
  return /** @type {HTMLElement} */ (document.getElementById(id));
}

/** @param {string} tag @param {(string | Node)[]} contents @returns {HTMLElement} */
function element(tag, ...contents) {
  const made = document.createElement(tag);
  made.append(...contents);
  return made;
}

/** @type {Recording} */
const recording = JSON.parse(part("recording").textContent ?? "");
const slider = /** @type {HTMLInputElement} */ (part("slider"));
const last = recording.frames.length - 1;
let current = 0;

/** @param {HTMLElement} box @param {string} before @param {string} marked @param {string} after @returns {void} */
function showMarked(box, before, marked, after) {
  const mark = element("mark", marked);
  box.replaceChildren(before, mark, after);
  if (mark.offsetTop < box.scrollTop || mark.offsetTop + mark.offsetHeight > box.scrollTop + box.clientHeight) {
    box.scrollTop = mark.offsetTop - box.clientHeight / 4;
  }
}

/** @param {Frame} frame @returns {void} */
function showReduction(frame) {
  const [before, marked, after] = frame.text;
  let earlier = current;
  while (recording.frames[earlier].phase !== "start" && recording.frames[earlier].text.join("") === frame.text.join("")) {
    earlier -= 1;
  }
  const previous = recording.frames[earlier].text.join("");
  const hasMoved = previous !== frame.text.join("");
  part("previous").textContent = hasMoved ? `  ${previous}` : "";
  showMarked(part("expression"), (hasMoved ? "= " : "") + before, marked, after);
  part("note").textContent = frame.note;
}

/** @param {Frame} frame @returns {void} */
function showSource(frame) {
  const [start, end] = frame.place ?? [0, 0];
  const text = recording.source;
  showMarked(part("source"), text.slice(0, start), text.slice(start, end), text.slice(end));
}

/** @param {Frame} frame @returns {void} */
function showCalls(frame) {
  const calls = frame.calls.map((call) => {
    const slots = call.slots.map(([name, value]) => element("div", name === null ? `saved: ${value}` : `${name} = ${value}`));
    return element("li", element("b", call.name ?? "the item"), ...slots);
  });
  const older = frame.olderCalls > 0 ? [element("li", `and ${frame.olderCalls} older`)] : [];
  part("calls").replaceChildren(...calls, ...older);
}

/** @param {Frame} frame @returns {void} */
function showDiagram(frame) {
  // The program drew this, and escaped every atom in it.
  part("diagram").innerHTML = recording.diagrams[frame.diagram];
  const picture = part("diagram").querySelector("svg");
  if (picture) {
    // It grows with the text, and shrinks to fit only while it stays legible.
    const width = Number(picture.getAttribute("width"));
    picture.style.cssText = `width: ${width / 18}rem; max-width: 100%; min-width: ${width * 0.5}px; height: auto`;
  }
}

/** @param {Frame} frame @returns {void} */
function showMap(frame) {
  const map = part("map");
  while (map.children.length > frame.map.length) map.lastElementChild?.remove();
  while (map.children.length < frame.map.length) {
    const cell = element("i");
    cell.title = (recording.firstRegister + map.children.length).toString(8).padStart(5, "0");
    map.append(cell);
  }
  [...map.children].forEach((cell, index) => (cell.className = REGISTER_STATES[frame.map[index]]));
  map.classList.toggle("large", frame.map.length > 600);
  const unmapped = frame.unmapped > 0 ? ` The map leaves out the last ${frame.unmapped} registers.` : "";
  part("free").textContent = `Free registers: ${frame.free}.${unmapped}`;
}

/** @returns {number} */
function nextReclamation() {
  return recording.frames.findIndex((frame, index) => index > current && frame.phase === "empty");
}

/** @param {number} index @returns {void} */
function show(index) {
  current = Math.min(Math.max(index, 0), last);
  const frame = recording.frames[current];
  document.body.dataset.phase = frame.phase;
  slider.value = String(current);
  part("position").textContent = `${current} of ${last}`;
  part("back").toggleAttribute("disabled", current === 0);
  part("forward").toggleAttribute("disabled", current === last);
  part("reclamation").toggleAttribute("disabled", nextReclamation() < 0);
  [showReduction, showSource, showCalls, showDiagram, showMap].forEach((showPart) => showPart(frame));
}

/** @type {Record<string, () => number>} */
const KEYS = {
  ArrowLeft: () => current - 1,
  ArrowRight: () => current + 1,
  PageUp: () => current - 1,
  PageDown: () => current + 1,
  Home: () => 0,
  End: () => last,
  r: () => Math.max(nextReclamation(), current),
  R: () => Math.max(nextReclamation(), current),
};

document.addEventListener("keydown", (event) => {
  if (Object.hasOwn(KEYS, event.key) && !event.altKey && !event.ctrlKey && !event.metaKey) {
    event.preventDefault();
    show(KEYS[event.key]());
  }
});
part("back").addEventListener("click", () => show(current - 1));
part("forward").addEventListener("click", () => show(current + 1));
part("reclamation").addEventListener("click", () => show(KEYS.r()));
slider.addEventListener("input", () => show(Number(slider.value)));

slider.max = String(last);
part("reclamation").hidden = nextReclamation() < 0;
if (recording.limit !== null) {
  part("limit").hidden = false;
  part("limit").textContent = `The recording reached its limit of ${recording.limit} steps, so it ends before the program does.`;
}
show(0);
