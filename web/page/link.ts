// A program in a link: `#dialect=memo8&source=…`, percent-encoded. Users keep these, so the format may only grow.
import type { Program } from "./protocol.ts";

export interface Link extends Program {
  /** Some of it was not properly encoded. */
  isDamaged: boolean;
}

/** Mail programs end a link at a bracket or a full stop, so those are encoded too. */
function encode(text: string): string {
  const escape = (sign: string): string => `%${sign.charCodeAt(0).toString(16).toUpperCase()}`;
  return encodeURIComponent(text.toWellFormed()).replace(/[!'()*.]/g, escape);
}

export function fragmentOf({ dialect, source }: Program): string {
  return `#dialect=${encode(dialect)}&source=${encode(source)}`;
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
  const dialect = field("dialect");
  const source = field("source");
  if (dialect === undefined && source === undefined) return undefined;
  return { dialect: dialect?.toLowerCase() || "lisp", source: source ?? "", isDamaged };
}
