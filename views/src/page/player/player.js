// Plays a recording in the elements of player.html.
// It is JavaScript with its types in comments, so that `explore` needs only Rust to be built.
import { element, enable, part, showMarked } from "./elements.js";
import { MemoryPanels } from "./memory.js";

/**
 * @typedef {[string, string, string]} Marked The text before, in and after the marked part.
 * @typedef {[number, number] | null} Place
 * @typedef {{name: string | null, slots: [string | null, string][]}} Call
 * @typedef {{picture: number[], map: number, unmapped: number, free: number}} MemoryView
 * @typedef {{phase: string, note: string, text: Marked, unfolded: Marked | null, place: Place,
 *   calls: Call[], olderCalls: number, over: number | null, memory: MemoryView | null}} Frame
 * @typedef {{frames: Frame[], texts: string[], firstRegister: number, limit: number | null}} Recording
 */

/** Where the memory is not shown, so many earlier steps stay in sight. Where it is, so many lines of this one. */
const EARLIER_STEPS = 6;
const MOST_LINES = 7;
const MILLISECONDS_FOR_A_FRAME = 800;
/** The player's keys work everywhere but in these. */
const TYPED_IN = "[contenteditable=true], select, textarea, input:not([type=range], [type=checkbox])";

export class Player {
  /** @type {Recording} */
  #recording = { frames: [], texts: [], firstRegister: 0, limit: null };
  #current = 0;
  /** @type {ReturnType<typeof setInterval> | undefined} */
  #timer;
  #memory = new MemoryPanels();
  #slider = /** @type {HTMLInputElement} */ (part("slider"));
  #unfold = /** @type {HTMLInputElement} */ (part("unfold"));
  #showPlace;

  /**
   * @param {(place: Place) => void} showPlace Is told which part of the source each frame is about.
   */
  constructor(showPlace) {
    this.#showPlace = showPlace;
    /** @type {Record<string, () => void>} */
    const actions = {
      back: () => this.#go(this.#current - 1),
      forward: () => this.#go(this.#current + 1),
      over: () => this.#go(this.#afterCall()),
      play: () => (this.#timer === undefined ? this.#play() : this.pause()),
      reclamation: () => this.#go(Math.max(this.#nextReclamation(), this.#current)),
    };
    for (const [id, action] of Object.entries(actions)) part(id).addEventListener("click", action);
    /** @type {Record<string, () => void>} */
    const keys = {
      arrowleft: actions.back, pageup: actions.back, arrowright: actions.forward, pagedown: actions.forward,
      o: actions.over, p: actions.play, r: actions.reclamation, home: () => this.#go(0), end: () => this.#go(Infinity),
    };
    addEventListener("keydown", (event) => {
      const { key, altKey, ctrlKey, metaKey, defaultPrevented, target } = event;
      if (key === "Escape") this.pause();
      const isAnothers = altKey || ctrlKey || metaKey || defaultPrevented || (target instanceof Element && target.closest(TYPED_IN));
      if (Object.hasOwn(keys, key.toLowerCase()) && !isAnothers && !part("player").hidden) {
        event.preventDefault();
        keys[key.toLowerCase()]();
      }
    });
    this.#slider.addEventListener("input", () => this.#go(Number(this.#slider.value)));
    this.#unfold.addEventListener("change", () => this.#show(this.#current));
  }

  /** @param {Recording} recording It has a frame or more. @returns {void} */
  load(recording) {
    this.#recording = recording;
    const { frames, limit } = recording;
    this.#slider.max = String(frames.length - 1);
    part("reclamation").hidden = !frames.some((frame) => frame.phase === "empty");
    part("structure").hidden = part("storage").hidden = frames[0].memory === null;
    /** @type {HTMLElement} */ (this.#unfold.parentElement).hidden = frames.every((frame) => frame.unfolded === null);
    const lines = frames.reduce((most, { text }) => Math.max(most, text.join("").split("\n").length), 2);
    part("expression").style.setProperty("--lines", String(Math.min(lines, MOST_LINES)));
    part("limit").hidden = limit === null;
    part("limit").textContent = `The recording reached its limit of ${limit} steps, so it ends before the program does.`;
    this.#memory.choose(null);
    this.#go(0);
  }

  /** @returns {void} */
  pause() {
    clearInterval(this.#timer);
    this.#timer = undefined;
    part("play").textContent = "Play";
  }

  /** @returns {void} */
  #play() {
    const last = this.#recording.frames.length - 1;
    const advance = () => {
      this.#show(this.#current + 1);
      if (this.#current === last) this.pause();
    };
    this.#timer = setInterval(advance, MILLISECONDS_FOR_A_FRAME);
    part("play").textContent = "Pause";
    if (this.#current === last) this.#show(0);
    else advance();
  }

  /** @returns {number} */
  #nextReclamation() {
    return this.#recording.frames.findIndex((frame, index) => index > this.#current && frame.phase === "empty");
  }

  /** A call that never gets a value is followed by its item's end. @returns {number} */
  #afterCall() {
    const { frames } = this.#recording;
    const { phase, over } = frames[this.#current];
    if (phase !== "call") return this.#current + 1;
    return over ?? frames.findIndex((frame, index) => index > this.#current && frame.phase === "end");
  }

  /** @param {number} index @returns {void} */
  #go(index) {
    this.pause();
    this.#show(index);
  }

  /** @param {number} index @returns {void} */
  #show(index) {
    const last = this.#recording.frames.length - 1;
    this.#current = Math.min(Math.max(index, 0), last);
    const frame = this.#recording.frames[this.#current];
    document.body.dataset.phase = frame.phase;
    this.#slider.value = String(this.#current);
    part("position").textContent = `${this.#current} of ${last}`;
    enable("back", this.#current > 0);
    enable("forward", this.#current < last);
    enable("over", this.#current < last);
    enable("reclamation", this.#nextReclamation() >= 0);
    this.#showReduction(frame);
    this.#showCalls(frame);
    this.#showPlace(frame.place);
    if (frame.memory) this.#memory.show(this.#recording, frame.memory);
  }

  /** @param {Frame} frame @returns {void} */
  #showReduction(frame) {
    const { frames } = this.#recording;
    /** @type {(own: Frame) => string} */
    const whole = (own) => (own.unfolded ?? own.text).join("");
    /** The expressions that led to this one, the newest first. @type {string[]} */
    const earlier = [];
    for (let index = this.#current; frames[index].phase !== "start" && earlier.length < EARLIER_STEPS; index -= 1) {
      if (whole(frames[index - 1]) !== whole(frames[index])) earlier.push(frames[index - 1].text.join(""));
    }
    const hasMoved = earlier.length > 0;
    // Long ones would push this one out of sight.
    const firstLong = earlier.findIndex((own) => own.includes("\n"));
    const lines = earlier.slice(0, firstLong < 0 ? undefined : firstLong).reverse();
    part("previous").replaceChildren(...lines.map((line, index) => element("div", "", (index > 0 ? "= " : "") + line)));
    const text = this.#unfold.checked ? (frame.unfolded ?? frame.text) : frame.text;
    showMarked(part("expression"), text, element("span", "equals", hasMoved ? "= " : ""));
    part("note").textContent = frame.note;
  }

  /** @param {Frame} frame @returns {void} */
  #showCalls(frame) {
    const calls = frame.calls.map((call) => {
      const slots = call.slots.map(([name, value]) => element("div", "", name === null ? `saved: ${value}` : `${name} = ${value}`));
      return element("li", "", element("b", "", call.name ?? "the item"), ...slots);
    });
    const older = frame.olderCalls > 0 ? [element("li", "", `and ${frame.olderCalls} older`)] : [];
    part("calls").replaceChildren(...calls, ...older);
  }
}
