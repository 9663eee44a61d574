// One run at a time, in a worker. The engine cannot listen while it works, so to cancel a run is
// to end its worker.

export interface Job {
  arguments: string[];
  files: Record<string, string>;
}

export interface Place {
  file: string;
  line: number | null;
  column: number | null;
}

export type Outcome =
  | { kind: "report"; holds?: boolean; json: string; html: string; milliseconds: number }
  | { kind: "error"; message: string; place?: Place }
  | { kind: "crash"; cause: string };

export class Runner {
  #module: WebAssembly.Module;
  #worker?: Worker;
  #isBusy = false;

  constructor(module: WebAssembly.Module) {
    this.#module = module;
  }

  static async load(): Promise<Runner> {
    const response = await fetch("engine.wasm");
    if (!response.ok) {
      throw new Error(`engine.wasm: ${response.status} ${response.statusText}`);
    }
    return new Runner(await WebAssembly.compile(await response.arrayBuffer()));
  }

  /** Cancels the run before. The outcome of a cancelled run is never told. */
  run(job: Job, tell: (outcome: Outcome) => void): void {
    this.cancel();
    const worker = this.#worker ?? new Worker("worker.js", { type: "module" });
    const end = (outcome: Outcome) => {
      if (worker !== this.#worker) {
        return;
      }
      // After a crash the engine's memory is in any state.
      if (outcome.kind === "crash") {
        this.cancel();
      }
      this.#isBusy = false;
      tell(outcome);
    };
    worker.onmessage = (event) => end(event.data);
    worker.onerror = (event) => end({ kind: "crash", cause: event.message ?? "no worker" });
    worker.postMessage({ ...job, module: this.#module });
    this.#worker = worker;
    this.#isBusy = true;
  }

  cancel(): void {
    if (this.#isBusy) {
      this.#worker?.terminate();
      this.#worker = undefined;
      this.#isBusy = false;
    }
  }
}
