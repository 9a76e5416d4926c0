// A worker that serves one request at a time. To stop one, the worker is ended, so that never fails.
import { part } from "../../views/src/page/player/elements.js";
import type { Last, Reply, Request } from "./protocol.ts";

/** The text of worker.ts, which bundle.js puts here. */
declare const WORKER: string;

/** How long one item or one view may take, unless the user has asked to wait. */
const SECONDS = 20;
/** WebAssembly never gives memory back, so a worker that has taken more than this is replaced. */
const MOST_KEPT_BYTES = 200e6;

/** `replaced` means that a newer request has taken this one's place. */
export type Ending = { kind: "finished" | "stopped" | "replaced" | "late" } | { kind: "failure"; text: string };

function decode(base64: string): Uint8Array<ArrayBuffer> {
  // Only recent browsers have the quick way.
  const { fromBase64 } = Uint8Array as { fromBase64?: typeof decode };
  if (fromBase64) return fromBase64(base64);
  const binary = atob(base64);
  return new Uint8Array(binary.length).map((_, index) => binary.charCodeAt(index));
}

async function compile(): Promise<WebAssembly.Module> {
  const packed = decode(part("engine").textContent);
  const unpacked = new Blob([packed]).stream().pipeThrough(new DecompressionStream("gzip"));
  return WebAssembly.compile(await new Response(unpacked).arrayBuffer());
}

const compiled = compile();
const script = URL.createObjectURL(new Blob([WORKER], { type: "text/javascript" }));

/** The sentence for a request that has ended before its time. */
export function excuse(ending: Ending): string {
  switch (ending.kind) {
    case "late":
      return `Stopped, because there was no answer within ${SECONDS} seconds. The program may never end.`;
    case "failure":
      if (/call stack|recursion/.test(ending.text)) return "The program is nested too deeply for the browser's stack.";
      return `The engine crashed (${ending.text}). Your text is safe, and the next run starts a new engine.`;
    default:
      return "Stopped.";
  }
}

interface Job {
  onReply: (reply: Reply) => void;
  onEnd: (ending: Ending) => void;
  isTimed: boolean;
}

export class Engine {
  #worker: Worker | undefined;
  #job: Job | undefined;
  #alarm: ReturnType<typeof setTimeout> | undefined;
  readonly #onChange: () => void;

  /** `onChange` is called when the engine starts or stops being busy. */
  constructor(onChange: () => void) {
    this.#onChange = onChange;
  }

  get isBusy(): boolean {
    return this.#job !== undefined;
  }

  ask(request: Request, onReply: (reply: Reply) => void, isTimed = true): Promise<Ending> {
    this.end({ kind: "replaced" });
    return new Promise((onEnd) => {
      const job = { onReply, onEnd, isTimed };
      this.#job = job;
      this.#onChange();
      this.#setAlarm();
      compiled
        .then((module) => {
          if (this.#job === job) (this.#worker ??= this.#start(module)).postMessage(JSON.stringify(request));
        })
        .catch((error: unknown) => this.end({ kind: "failure", text: String(error) }));
    });
  }

  end(ending: Ending): void {
    const job = this.#job;
    if (!job) return;
    if (ending.kind !== "finished") this.#dismiss();
    this.#job = undefined;
    clearTimeout(this.#alarm);
    this.#onChange();
    job.onEnd(ending);
  }

  #dismiss(): void {
    this.#worker?.terminate();
    this.#worker = undefined;
  }

  #setAlarm(): void {
    clearTimeout(this.#alarm);
    if (this.#job?.isTimed) this.#alarm = setTimeout(() => this.end({ kind: "late" }), SECONDS * 1000);
  }

  #start(module: WebAssembly.Module): Worker {
    const worker = new Worker(script);
    worker.onmessage = ({ data }: MessageEvent<string>): void => {
      if (this.#worker === worker) this.#receive(JSON.parse(data) as Reply | Last);
    };
    worker.onerror = (event): void => {
      event.preventDefault();
      if (this.#worker !== worker) return;
      this.#dismiss();
      this.end({ kind: "failure", text: event.message || "the worker could not start" });
    };
    worker.postMessage(module);
    return worker;
  }

  #receive(message: Reply | Last): void {
    if (message.kind === "finished" && message.bytes > MOST_KEPT_BYTES) this.#dismiss();
    if (message.kind === "finished" || message.kind === "failure") return this.end(message);
    if (message.kind === "answer") this.#setAlarm();
    this.#job?.onReply(message);
  }
}
