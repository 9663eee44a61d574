// `node tests/measure.js OLD NEW` prints the size of the download, and the time of a `diff` in a
// page that has just been opened. A document is a Turtle file, or a folder of them.

import { readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { downloadBytes, fragment, outcome, start } from "./browser.js";

function text(path) {
  const files = statSync(path).isFile() ? [path] : readdirSync(path).map((it) => join(path, it));
  return files.map((file) => readFileSync(file, "utf8")).join("\n");
}

const [old, shapes] = process.argv.slice(2).map(text);
const site = await start();
try {
  const page = await site.browser.newPage();
  page.setDefaultTimeout(0);
  await page.goto(site.url + fragment({ command: "diff", flags: "", old, shapes, data: "" }));
  await outcome(page);
  const session = await site.browser.newBrowserCDPSession();
  const { processInfo } = await session.send("SystemInfo.getProcessInfo");
  const seconds = processInfo.filter((it) => it.type === "renderer").map((it) => it.cpuTime);
  console.log(`download, with gzip: ${(downloadBytes() / 1e6).toFixed(2)} MB`);
  console.log(`the run: ${await page.innerText("#status")}`);
  console.log(`CPU time of the page, from its opening: ${Math.max(...seconds)} s`);
  console.log(await page.frameLocator("#report").locator("header p").innerText());
} finally {
  await site.stop();
}
