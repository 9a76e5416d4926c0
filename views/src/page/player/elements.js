// Putting text and pictures into a page. The user's text is only ever set as text.

/** @import { Marked } from "./player.js" */

/** @param {string} id @returns {HTMLElement} */
export function part(id) {
  return /** @type {HTMLElement} */ (document.getElementById(id));
}

/** @param {string} tag @param {string} className @param {(string | Node)[]} contents @returns {HTMLElement} */
export function element(tag, className, ...contents) {
  const made = document.createElement(tag);
  if (className) made.className = className;
  made.append(...contents);
  return made;
}

/** A button that is disabled outright would lose the keyboard's focus.
 * @param {string} id @param {boolean} isOfUse @returns {void} */
export function enable(id, isOfUse) {
  part(id).setAttribute("aria-disabled", String(!isOfUse));
}

/** @param {HTMLElement} box @param {Marked} text @param {Node[]} first @returns {void} */
export function showMarked(box, [before, marked, after], ...first) {
  const mark = element("mark", "", marked);
  box.replaceChildren(...first, before, mark, after);
  if (mark.offsetTop < box.scrollTop || mark.offsetTop + mark.offsetHeight > box.scrollTop + box.clientHeight) {
    box.scrollTop = mark.offsetTop - box.clientHeight / 4;
  }
}

/** @param {HTMLElement} box @param {string} svg A picture by lisp704, which has escaped every atom in it. @returns {void} */
export function showPicture(box, svg) {
  box.innerHTML = svg;
  const picture = box.querySelector("svg");
  if (picture) {
    // It grows with the text, and shrinks to fit only while it stays legible.
    const width = Number(picture.getAttribute("width"));
    picture.style.cssText = `width: ${width / 18}rem; max-width: 100%; min-width: ${width * 0.55}px; height: auto`;
  }
}

/** Offers the picture in the box as a file, in black on white. @param {HTMLElement} box @param {string} name @returns {void} */
export function savePicture(box, name) {
  const picture = /** @type {SVGElement | undefined} */ (box.querySelector("svg")?.cloneNode(true));
  if (!picture) return;
  picture.removeAttribute("style");
  picture.setAttribute("color", "black");
  picture.insertAdjacentHTML("afterbegin", '<rect width="100%" height="100%" fill="white"/>');
  save(new Blob([new XMLSerializer().serializeToString(picture)], { type: "image/svg+xml" }), `${name}.svg`);
}

/** Offers a file to the user. @param {Blob} contents @param {string} name @returns {void} */
export function save(contents, name) {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(contents);
  link.download = name.replace(/[^\p{L}\p{N}_.]+/gu, "-").replace(/^[-.]+|-(?=\.)|\.(?=.*\.)/g, "");
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}
