// An exercise: its task above the editor, and its checks below.
import { element, part } from "../../views/src/page/player/elements.js";
import { prose } from "./prose.ts";
import type { Marks } from "./protocol.ts";

export function hideExercise(): void {
  part("task").hidden = part("marks").hidden = true;
}

function verdict({ check, reasons }: Marks["verdicts"][number]): HTMLElement {
  const [className, mark] = reasons.length === 0 ? ["passed", "✓ "] : ["failed", "✗ "];
  return element("li", className, mark, element("code", "", check), ...reasons.map((reason) => element("div", "aside", ...prose(reason))));
}

export function showExercise({ task: [title = "An exercise", ...paragraphs], verdicts, remarks }: Marks, hasNext: boolean): void {
  part("task").replaceChildren(element("h2", "", ...prose(title)), ...paragraphs.map((text) => element("p", "", ...prose(text))));
  const passed = verdicts.filter(({ reasons }) => reasons.length === 0).length;
  part("score").textContent = `${passed} of ${verdicts.length} checks passed.`;
  part("next").hidden = !hasNext || passed < verdicts.length;
  part("verdicts").replaceChildren(...verdicts.map(verdict), ...remarks.map((remark) => element("li", "aside", ...prose(remark))));
  part("task").hidden = part("marks").hidden = false;
}
