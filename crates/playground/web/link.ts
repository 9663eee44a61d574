// The input in the fragment of a link, which browsers send to no server.

import { type Input, parseInput } from "./input";

/** Names the encoding: JSON, deflated, in base64url. */
const MARK = "#1.";
const MOST_BYTES = 32 << 20;

export async function toFragment(input: Input): Promise<string> {
  const json = new Blob([JSON.stringify(input)]).stream();
  const deflated = new Response(json.pipeThrough(new CompressionStream("deflate")));
  const bytes = new Uint8Array(await deflated.arrayBuffer());
  const base64 = btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
  return MARK + base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
}

export async function fromFragment(fragment: string): Promise<Input> {
  if (!fragment.startsWith(MARK)) {
    throw new Error("it has an unknown form");
  }
  const base64 = fragment.slice(MARK.length).replaceAll("-", "+").replaceAll("_", "/");
  const deflated = new Blob([Uint8Array.from(atob(base64), (it) => it.charCodeAt(0))]).stream();
  const json = deflated.pipeThrough(new DecompressionStream("deflate")).pipeThrough(capped());
  return parseInput(await new Response(json).text());
}

function capped(): TransformStream<Uint8Array, Uint8Array> {
  let bytes = 0;
  return new TransformStream({
    transform(chunk, controller) {
      bytes += chunk.length;
      if (bytes > MOST_BYTES) {
        throw new Error("it is too large");
      }
      controller.enqueue(chunk);
    },
  });
}
