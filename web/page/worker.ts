// The worker. Its first message is the compiled engine, and each later one is a request in JSON.
import { initSync, serve } from "../generated/engine.js";
import type { Last } from "./protocol.ts";

let memory: WebAssembly.Memory | undefined;

function answer(request: string): Last {
  try {
    serve(request);
    return { kind: "finished", bytes: memory?.buffer.byteLength ?? 0 };
  } catch (error) {
    return { kind: "failure", text: String(error) };
  }
}

self.onmessage = ({ data }: MessageEvent<WebAssembly.Module | string>): void => {
  if (typeof data === "string") postMessage(JSON.stringify(answer(data)));
  else ({ memory } = initSync({ module: data }));
};
