// The playground as a user meets it. `build.sh` must have run.

import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { after, before, test } from "node:test";
import { downloadBytes, fragment, outcome, SITE, start } from "./browser.js";

const PREFIXES = "PREFIX ex: <http://example.org/> PREFIX sh: <http://www.w3.org/ns/shacl#>\n";
/** Only a test that fails waits this long. */
const PATIENCE = 120_000;

let site;
before(async () => {
  site = await start();
});
after(() => site.stop());

/** Each test also fails on an error in the page, a dialog, or a request for anything but the site. */
function inBrowser(name, body, options = {}) {
  test(name, async () => {
    const context = await site.browser.newContext(options);
    const faults = [];
    const files = ["", ...readdirSync(SITE)].map((file) => `GET ${site.url}${file}`);
    context.setDefaultTimeout(PATIENCE);
    context.on("weberror", (it) => faults.push(it.error()));
    context.on("dialog", (it) => faults.push(it.message()) && it.dismiss());
    context.on("request", (it) => {
      const request = `${it.method()} ${it.url().split("#")[0]}`;
      faults.push(...(files.includes(request) ? [] : [request]));
    });
    try {
      const page = await context.newPage();
      await page.goto(site.url);
      await outcome(page);
      await body(page, context);
      assert.deepEqual(faults, []);
    } finally {
      await context.close();
    }
  });
}

const report = (page) => page.frameLocator("#report");
const shows = (page, text) => report(page).getByText(text).first().waitFor({ state: "attached" });
const editor = (page, role) => page.locator(`#${role} .cm-content`);
const enter = (page, role, text) => editor(page, role).fill(PREFIXES + text);
const choose = (page, command) => page.locator(`label:has([value=${command}])`).click();
const link = (input) => site.url + fragment(input);

test("the download is under 3 MB compressed", () => {
  const bytes = downloadBytes();
  assert.ok(bytes < 3_000_000, `${bytes} bytes`);
});

inBrowser("each example shows what its title says", async (page) => {
  const expected = [
    ["no", "ex:name may now have at most 1 value"],
    ["yes", "No change in meaning"],
    ["no", "each value of ex:part must now conform to ex:PartShape"],
    ["no", "no valid graph has instances of ex:Gift"],
    ["no", "The data does not conform: 2 results"],
  ];
  assert.equal(await page.locator("#samples option:not([hidden])").count(), expected.length);
  for (const [index, [state, text]] of expected.entries()) {
    await page.selectOption("#samples", String(index));
    assert.equal(await outcome(page), state);
    await shows(page, text);
  }
});

inBrowser("a counterexample is drawn, and its place leads to the editor", async (page) => {
  await report(page).locator("article svg").first().waitFor();
  await report(page).locator(".place code", { hasText: "new.ttl" }).first().click();
  assert.match(await page.locator("#shapes .cm-activeLine").innerText(), /ex:name.*sh:maxCount 1/);
  assert.equal(await page.locator("#shapes .cm-lintRange-error").innerText(), "sh:maxCount");
});

inBrowser("the answer follows the typing and the flags", async (page) => {
  const atMost = (count) => `ex:S sh:targetClass ex:C ; sh:path ex:p ; sh:maxCount ${count} .`;
  await enter(page, "old", atMost(2));
  await enter(page, "shapes", atMost(1));
  assert.equal(await outcome(page), "no");
  await enter(page, "shapes", atMost(3));
  assert.equal(await outcome(page), "yes");
  for (const [flags, state] of [
    ["--fail-on 'relaxing'", "no"],
    ["--timeout 0", "unknown"],
    ["--output report.html", "error"],
    ["--nonsense", "error"],
  ]) {
    await page.fill("#flags", flags);
    assert.equal(await outcome(page), state, flags);
  }
  assert.match(await page.innerText("#error"), /--nonsense/);
});

inBrowser("an error is marked at its line until it is mended", async (page) => {
  await enter(page, "old", 'ex:S sh:targetNode 1 ;\n sh:name "😀" ; oops:p 1 .');
  assert.equal(await outcome(page), "error");
  assert.match(await page.innerText("#error"), /^old\.ttl:3:16: /);
  assert.equal(await page.locator("#old .cm-lintRange-error").innerText(), "oops:p");
  await enter(page, "old", "ex:S sh:targetNode 1 .");
  assert.equal(await outcome(page), "yes");
  assert.ok(await page.isHidden("#error"));
  assert.equal(await page.locator("#old .cm-lintRange-error").count(), 0);
});

inBrowser("markup in the input stays text", async (page) => {
  const markup = "</pre></svg><img src=x onerror=alert(1)><script>alert(2)</script>";
  const shapes = `${PREFIXES}ex:S sh:targetNode "${markup}" ; sh:in () ; sh:message "${markup}" .`;
  const input = { flags: "", old: shapes.replace("sh:in ()", ""), shapes, data: "" };
  for (const command of ["diff", "check", "validate"]) {
    await page.goto(link({ ...input, command }));
    await shows(page, `${command}: `);
    assert.equal(await outcome(page), "no");
    await shows(page, markup);
    assert.equal(await report(page).locator("img, script").count(), 0);
  }
  await page.fill("#flags", `--severity '${markup}'`);
  assert.equal(await outcome(page), "error");
  assert.ok((await page.innerText("#error")).includes(markup));
  assert.equal(await page.locator("main img, main script").count(), 0);
});

inBrowser("a long run is cancelled by the button, and by typing", async (page) => {
  const six = [0, 1, 2, 3, 4, 5];
  const rows = six.map((n) => `?s${n} <http://example.org/p> ?o${n} .`).join(" ");
  const query = `SELECT $this { ${rows} FILTER(${six.map((n) => `?o${n}`).join(" + ")} < 0) }`;
  const busy = async (begin) => {
    const [worker] = await Promise.all([page.waitForEvent("worker"), begin()]);
    return { ended: new Promise((resolve) => worker.once("close", resolve)) };
  };
  await choose(page, "validate");
  await enter(page, "data", `ex:a ex:p ${Array.from({ length: 300 }, (_, n) => n).join(", ")} .`);
  await enter(page, "shapes", `ex:S sh:targetNode 1 ; sh:sparql [ sh:select "${query}" ] .`);
  await page.locator("#cancel").waitFor();
  // The worker of the runs before is used again, so the page is loaded anew to see one start.
  const first = await busy(() => page.reload());
  await page.click("#cancel");
  assert.equal(await outcome(page), "cancelled");
  await first.ended;

  const second = await busy(() => page.click("#again"));
  await enter(page, "shapes", "ex:S sh:targetNode 1 .");
  await second.ended;
  assert.equal(await outcome(page), "yes");
});

inBrowser("queries and patterns run, with the browser's clock", async (page) => {
  const query = "SELECT $this { FILTER(YEAR(NOW()) > 2000 && RAND() < 1 && REGEX($this, '^a')) }";
  await choose(page, "validate");
  await enter(page, "shapes", `ex:S sh:targetNode "a", "b" ; sh:sparql [ sh:select "${query}" ] .`);
  assert.equal(await outcome(page), "no");
  await shows(page, "1 result, with 2 focus nodes");
});

inBrowser(
  "a link carries the input to another tab",
  async (page, context) => {
    await choose(page, "check");
    await enter(page, "shapes", 'ex:S sh:targetNode "é😀" ; sh:maxLength 1 .');
    await page.fill("#flags", "--notes");
    await page.click("#share");
    await page.getByText("Copied").waitFor();
    const other = await context.newPage();
    await other.goto(await page.evaluate(() => navigator.clipboard.readText()));
    assert.equal(await outcome(other), "no");
    await shows(other, "check: shapes.ttl");
    assert.equal(
      await editor(other, "shapes").innerText(),
      await editor(page, "shapes").innerText(),
    );
    assert.equal(await other.inputValue("#flags"), "--notes");
  },
  { permissions: ["clipboard-read", "clipboard-write"] },
);

inBrowser("a damaged link is an error, and no answer about something else", async (_, context) => {
  const input = { command: "check", flags: "", old: "", shapes: PREFIXES, data: "" };
  const large = link({ ...input, data: " ".repeat(40 << 20) });
  const odd = [link({ ...input, command: "constructor" }), link({ ...input, old: 1 }), link(null)];
  for (const url of [link(input).slice(0, -9), `${site.url}#top`, large, ...odd]) {
    const page = await context.newPage();
    await page.goto(url);
    assert.equal(await outcome(page), "error");
    assert.match(await page.innerText("#error"), /link cannot be read/);
    await page.close();
  }
});

inBrowser("a file can be opened, unless it is not UTF-8", async (page) => {
  const open = (buffer) =>
    page.setInputFiles("#shapes input", { name: "a.ttl", mimeType: "text/turtle", buffer });
  await open(Buffer.from(`${PREFIXES}ex:Opened sh:targetNode 1 ; sh:in () .`));
  await shows(page, "ex:Opened");
  await open(Buffer.from("# café", "latin1"));
  await page.getByText("a.ttl cannot be read").waitFor();
});

inBrowser(
  "a narrow screen shows the whole report, and scrolls only down",
  async (page) => {
    await report(page).locator("article svg").first().waitFor();
    await page.waitForFunction(() => {
      const { documentElement: inner } = document.querySelector("#report").contentDocument;
      return inner.scrollHeight <= inner.clientHeight;
    });
    assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 360);
  },
  { viewport: { width: 360, height: 740 } },
);
