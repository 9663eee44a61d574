// The built playground on a local server, and Chromium to open it in.

import { existsSync, readdirSync, readFileSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { basename, delimiter, extname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { deflateSync, gzipSync } from "node:zlib";
import { chromium } from "playwright-core";

export const SITE = fileURLToPath(new URL("../../../target/site", import.meta.url));

const TYPES = {
  ".css": "text/css",
  ".html": "text/html",
  ".js": "text/javascript",
  ".svg": "image/svg+xml",
  ".wasm": "application/wasm",
};

function findChromium() {
  const names = ["chromium", "chromium-browser", "google-chrome"];
  const folders = process.env.PATH.split(delimiter);
  const found = names.flatMap((name) => folders.map((it) => join(it, name))).find(existsSync);
  if (!found) {
    throw new Error(`none of ${names.join(", ")} is on the PATH`);
  }
  return found;
}

/** The site is served below a folder, as GitHub Pages does it. */
export async function start() {
  const server = createServer(async (request, response) => {
    const name = request.url === "/shapeproof/" ? "index.html" : basename(request.url);
    const body = await readFile(join(SITE, name)).catch(() => undefined);
    const isFound = body && request.url.startsWith("/shapeproof/");
    response.writeHead(isFound ? 200 : 404, { "content-type": TYPES[extname(name)] ?? "" });
    response.end(body);
  });
  const browser = await chromium.launch({
    executablePath: findChromium(),
    // Chromium refuses to start as root with its sandbox.
    chromiumSandbox: process.getuid?.() !== 0,
    args: [
      "--disable-gpu",
      "--disable-quic",
      "--no-first-run",
      "--disable-background-networking",
      "--disable-component-update",
      "--disable-sync",
    ],
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  const stop = () => browser.close().finally(() => server.close());
  return { browser, url: `http://127.0.0.1:${server.address().port}/shapeproof/`, stop };
}

/** The size of all files of the site, each compressed with gzip. */
export function downloadBytes() {
  const sizes = readdirSync(SITE).map((file) => gzipSync(readFileSync(join(SITE, file))).length);
  return sizes.reduce((sum, size) => sum + size);
}

/** The end of a link that carries an input. Links that are out there must keep working. */
export function fragment(input) {
  return `#1.${deflateSync(JSON.stringify(input)).toString("base64url")}`;
}

/** Waits for the run to end, and tells how it did. */
export async function outcome(page) {
  const output = page.locator("#output[data-state]:not([data-state=working])");
  return await output.getAttribute("data-state");
}
