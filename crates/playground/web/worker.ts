// Runs the engine off the page's thread.

import init, { run } from "./engine/engine";
import type { Job, Outcome } from "./runner";

self.onmessage = async ({ data: job }: MessageEvent<Job & { module: WebAssembly.Module }>) => {
  const reply = (outcome: Outcome) => self.postMessage(outcome);
  try {
    await init({ module_or_path: job.module });
    const start = performance.now();
    const update = run(job.arguments, Object.keys(job.files), Object.values(job.files));
    const milliseconds = performance.now() - start;
    const { holds, json = "", html = "", error, file, line, column } = update;
    update.free();
    if (error === undefined) {
      reply({ kind: "report", holds, json, html, milliseconds });
    } else {
      reply({ kind: "error", message: error, place: file ? { file, line, column } : undefined });
    }
  } catch (cause) {
    reply({ kind: "crash", cause: String(cause) });
  }
};
