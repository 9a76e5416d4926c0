// The last step of `build`: it puts the page, its script, the worker and the engine into one file.
import { createHash } from "node:crypto";
import { readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { gzipSync } from "node:zlib";
import { buildSync } from "esbuild";

const MOST_BYTES = 6e6;
const folder = dirname(fileURLToPath(import.meta.url));

/** @param {string} path @returns {string} */
function read(path) {
  return readFileSync(join(folder, path), "utf8");
}

/**
 * @param {string} entry @param {Record<string, string>} define
 * @returns {{text: string, inputs: string[]}}
 */
function bundle(entry, define = {}) {
  const { outputFiles, metafile } = buildSync({
    absWorkingDir: folder, entryPoints: [entry], define, loader: { ".lisp": "text" },
    bundle: true, minify: true, target: "es2022", write: false, metafile: true,
  });
  return { text: outputFiles[0].text, inputs: Object.keys(metafile.inputs) };
}

/** The editor's licences ask to go with each copy. @param {string[]} inputs @returns {string} */
function licences(inputs) {
  const packages = new Set(inputs.flatMap((input) => /^node_modules\/(@[^/]+\/)?[^/]+/.exec(input)?.[0] ?? []));
  const texts = new Set([...packages].map((path) => read(`${path}/LICENSE`)));
  const names = [...packages].map((path) => path.replace("node_modules/", ""));
  return [read("../LICENSE-MIT"), `The editor is made of ${names.join(", ")}.\n`, ...texts].join("\n");
}

const script = bundle("page/main.ts", { WORKER: JSON.stringify(bundle("page/worker.ts").text) });
/** @type {Record<string, string>} */
const parts = {
  style: bundle("page/style.css").text,
  player: read("../views/src/page/player/player.html"),
  engine: gzipSync(readFileSync(join(folder, "generated/engine_bg.wasm")), { level: 9 }).toString("base64"),
  script: script.text,
  // The page's policy lets no other script run.
  hash: `sha256-${createHash("sha256").update(script.text).digest("base64")}`,
  licences: licences(script.inputs),
};
const page = Buffer.from(read("page/index.html").replace(/\{(\w+)\}/g, (_, name) => parts[name]));
if (page.length >= MOST_BYTES) throw new Error(`the page has ${page.length} bytes, which is too many to mail`);

const output = process.argv[2];
const unfinished = `${output}.${process.pid}.part`;
try {
  writeFileSync(unfinished, page);
  renameSync(unfinished, output);
  console.log(`${output}: ${(page.length / 1e6).toFixed(1)} MB`);
} catch (error) {
  rmSync(unfinished, { force: true });
  console.error(`error: cannot write ${output}: ${/** @type {Error} */ (error).message}`);
  process.exitCode = 2;
}
