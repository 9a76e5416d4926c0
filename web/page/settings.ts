// How the program is run: its dialect, the switches and the input.
import { part } from "../../views/src/page/player/elements.js";
import type { Program } from "./protocol.ts";

const dialect = part("dialect") as HTMLSelectElement;
const [strict, lenient] = [part("strict"), part("lenient")] as HTMLInputElement[];
const input = part("input") as HTMLTextAreaElement;

type Settings = Pick<Program, "dialect" | "strict" | "lenient" | "input">;

export function readSettings(): Settings {
  return { dialect: dialect.value || "lisp", strict: strict.checked, lenient: lenient.checked, input: input.value.toWellFormed() };
}

export function showSettings(program: Program): void {
  dialect.value = program.dialect;
  strict.checked = program.strict;
  lenient.checked = program.lenient;
  if (input.value !== program.input) input.value = program.input;
  if (program.input !== "") (part("reading") as HTMLDetailsElement).open = true;
  // The teacher has chosen an exercise's rules.
  dialect.disabled = part("rules").hidden = program.exercise !== "";
  lenient.disabled = program.dialect !== "lisp15";
}

export function onSettings(listener: () => void): void {
  for (const control of [dialect, strict, lenient]) control.addEventListener("change", listener);
  input.addEventListener("input", listener);
}
