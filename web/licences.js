// The notices of all that the page is made of, whose licences ask to go with each copy.
import { execFileSync } from "node:child_process";
import { readFileSync, readdirSync } from "node:fs";
import { dirname, join } from "node:path";

/** @param {string} folder @param {string} line @returns {string} */
function cargo(folder, line) {
  return execFileSync("cargo", [...line.split(" "), "--locked"], { cwd: folder, encoding: "utf8", maxBuffer: 1e8 });
}

/** The name and the folder of each crate in the engine but ours. @param {string} folder @returns {[string, string][]} */
function crates(folder) {
  const target = "wasm32-unknown-unknown";
  const used = cargo(folder, `tree --package lisp704-web --target ${target} --edges normal,no-proc-macro --prefix none`);
  const lines = new Set(used.split("\n").map((line) => line.split(" ", 2).join(" ")));
  /** @type {{packages: {name: string, version: string, source: string | null, manifest_path: string}[]}} */
  const { packages } = JSON.parse(cargo(folder, `metadata --format-version 1 --filter-platform ${target}`));
  const isUsed = (/** @type {typeof packages[number]} */ own) => own.source !== null && lines.has(`${own.name} v${own.version}`);
  return packages.filter(isUsed).map((own) => [own.name, dirname(own.manifest_path)]);
}

/** Where there is a choice of licence, the page takes the MIT one. @param {string} folder @returns {string} */
function noticeIn(folder) {
  const files = readdirSync(folder).filter((name) => /^(licen[cs]e|copyright|copying|notice)/i.test(name)).sort();
  if (files.length === 0) throw new Error(`${folder} has no licence`);
  const taken = files.filter((name) => !/apache/i.test(name) || !files.some((other) => /mit/i.test(other)));
  return taken.map((name) => readFileSync(join(folder, name), "utf8").trim()).join("\n\n");
}

/** @param {string} folder @param {string[]} inputs The files that the page's script is made of. @returns {string} */
export function licences(folder, inputs) {
  const packages = new Set(inputs.flatMap((input) => /^node_modules\/((@[^/]+\/)?[^/]+)/.exec(input)?.[1] ?? []));
  const parts = [["lisp704", join(folder, "..")], ...[...packages].map((name) => [name, join(folder, "node_modules", name)]), ...crates(folder)];
  /** The names of the parts that have each notice. @type {Map<string, string[]>} */
  const owners = new Map();
  for (const [name, own] of parts) {
    const notice = noticeIn(own);
    owners.set(notice, [...(owners.get(notice) ?? []), name]);
  }
  const library = "== Rust's standard library\n\nCopyright (c) The Rust Project Contributors. It is under the MIT licence, whose terms stand above.";
  return [...[...owners].map(([notice, names]) => `== ${names.join(", ")}\n\n${notice}`), library].join("\n\n");
}
