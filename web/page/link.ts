// A program in a link: `#dialect=memo8&source=…`, percent-encoded. Users keep these, so the format may only grow.
import type { Program } from "./protocol.ts";

export interface Link extends Program {
  /** Some of it is missing, or was not properly encoded. */
  isDamaged: boolean;
}

/** Mail programs end a link at a bracket or a full stop, so those are encoded too. */
function encode(text: string): string {
  const escape = (sign: string): string => `%${sign.charCodeAt(0).toString(16).toUpperCase()}`;
  return encodeURIComponent(text.toWellFormed()).replace(/[!'()*.]/g, escape);
}

function length({ source, input, exercise }: Program): number {
  return source.length + input.length + exercise.length;
}

/** The length comes before the texts, so that a link which is cut short still has it. */
export function fragmentOf(program: Program): string {
  const { dialect, strict, lenient, input, exercise, source } = program;
  const others = Object.entries({ strict: strict ? "1" : "", lenient: lenient ? "1" : "", input, exercise });
  const fields = others.filter(([, text]) => text !== "").map(([name, text]) => `&${name}=${encode(text)}`);
  return `#dialect=${encode(dialect)}&length=${length(program)}${fields.join("")}&source=${encode(source)}`;
}

/** A plus sign is itself, as it is in a formula. */
export function readLink(fragment: string): Link | undefined {
  let isDamaged = /%(?![\da-f]{2})/i.test(fragment);
  const decode = (run: string): string => {
    try {
      return decodeURIComponent(run);
    } catch {
      isDamaged = true;
      return new TextDecoder().decode(Uint8Array.from(run.split("%").slice(1), (byte) => parseInt(byte, 16)));
    }
  };
  const field = (name: string): string | undefined =>
    new RegExp(`[#&]${name}=([^&]*)`).exec(fragment)?.[1].replace(/(%[\da-f]{2})+/gi, decode);
  if ((field("dialect") ?? field("source") ?? field("exercise")) === undefined) return undefined;
  const program = {
    dialect: field("dialect")?.toLowerCase() || "lisp",
    strict: field("strict") === "1",
    lenient: field("lenient") === "1",
    source: field("source") ?? "",
    input: field("input") ?? "",
    exercise: field("exercise") ?? "",
  };
  const isShort = length(program) < Number(field("length")) || (field("length") !== undefined && field("source") === undefined);
  return { ...program, isDamaged: isDamaged || isShort };
}
