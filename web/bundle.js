// The last step of `build`: it puts the page, its script, the worker and the engine into one file.
import { createHash } from "node:crypto";
import { readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { gzipSync } from "node:zlib";
import { buildSync } from "esbuild";
import { licences } from "./licences.js";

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

const script = bundle("page/main.ts", { WORKER: JSON.stringify(bundle("page/worker.ts").text) });
/** @type {Record<string, string>} */
const parts = {
  style: bundle("page/style.css").text,
  player: read("../views/src/page/player/player.html"),
  engine: gzipSync(readFileSync(join(folder, "generated/engine_bg.wasm")), { level: 9 }).toString("base64"),
  script: script.text,
  // The page's policy lets no other script run.
  hash: `sha256-${createHash("sha256").update(script.text).digest("base64")}`,
  licences: licences(folder, script.inputs).replaceAll("&", "&amp;").replaceAll("<", "&lt;"),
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
