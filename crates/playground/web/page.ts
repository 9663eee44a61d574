// The page: each change of the input starts a run, and its outcome is shown.

import { element } from "./dom";
import { Editor } from "./editor";
import { showReport } from "./frame";
import { type Command, FILES, type Input, invocation, parseInput, words } from "./input";
import { fromFragment, toFragment } from "./link";
import { type Mark, marksOf } from "./marks";
import { type Outcome, type Place, Runner } from "./runner";
import { SAMPLES } from "./samples";

type State = "working" | "yes" | "no" | "unknown" | "error" | "cancelled";

/** How long after a keystroke a run starts. */
const PAUSE_MILLISECONDS = 250;
/** Under this key the tab keeps the input over a reload. */
const DRAFT = "shapeproof-playground";

const flags = element("#flags", HTMLInputElement);
const samples = element("#samples", HTMLSelectElement);
const share = element("#share", HTMLButtonElement);
const cancel = element("#cancel", HTMLButtonElement);
const again = element("#again", HTMLButtonElement);
const error = element("#error", HTMLElement);
const editor = (id: string) => new Editor(element(id, HTMLElement), changed, fail);
const editors = { old: editor("#old"), shapes: editor("#shapes"), data: editor("#data") };

let runner: Runner | undefined;
let timer = 0;

function read(): Input {
  return {
    command: element("#commands :checked", HTMLInputElement).value as Command,
    flags: flags.value,
    old: editors.old.text,
    shapes: editors.shapes.text,
    data: editors.data.text,
  };
}

function write(input: Input): void {
  element(`#commands [value=${input.command}]`, HTMLInputElement).checked = true;
  flags.value = input.flags;
  editors.old.text = input.old;
  editors.shapes.text = input.shapes;
  editors.data.text = input.data;
  commandChanged();
}

function commandChanged(): void {
  const { command } = read();
  for (const [role, editor] of Object.entries(editors)) {
    editor.show(FILES[command].find((file) => file.role === role));
  }
  element("#invocation", HTMLElement).textContent = `shapeproof ${invocation(command).join(" ")}`;
  changed();
}

function changed(): void {
  stop();
  samples.value = "";
  // The link in the address bar is of an earlier input.
  if (location.hash) {
    history.replaceState(null, "", location.pathname + location.search);
  }
  show("working", runner ? "Working…" : "Loading…");
  timer = setTimeout(run, PAUSE_MILLISECONDS);
}

function stop(): void {
  clearTimeout(timer);
  timer = 0;
  runner?.cancel();
}

async function run(): Promise<void> {
  const ticket = timer;
  try {
    runner = await loading;
  } catch (cause) {
    return fail(`The engine could not be loaded: ${cause}`);
  }
  // The input can change while the engine loads.
  if (ticket !== timer) {
    return;
  }
  const input = read();
  const files = Object.fromEntries(FILES[input.command].map((it) => [it.name, input[it.role]]));
  show("working", "Working…");
  runner.run({ arguments: [...invocation(input.command), ...words(input.flags)], files }, present);
}

function present(outcome: Outcome): void {
  if (outcome.kind === "crash") {
    mark([]);
    fail(
      `The engine stopped without an answer (${outcome.cause}). The input may be too large or ` +
        "too deep for a browser; the command has more room.",
    );
  } else if (outcome.kind === "error") {
    const { place, message } = outcome;
    mark(place ? [{ place, severity: "error", message }] : []);
    fail(message);
  } else {
    const { holds, json, html, milliseconds } = outcome;
    const [state, word]: [State, string] =
      holds === undefined ? ["unknown", "Unknown"] : holds ? ["yes", "Passes"] : ["no", "Fails"];
    mark(marksOf(json));
    showReport(element("#report", HTMLIFrameElement), html, reveal);
    show(state, `${word} · ${Math.ceil(milliseconds)} ms`);
  }
}

function show(state: State, status: string): void {
  element("#output", HTMLElement).dataset.state = state;
  element("#status", HTMLElement).textContent = status;
  cancel.hidden = state !== "working" || !runner;
  again.hidden = state !== "cancelled";
  // An error stays while the user mends it.
  if (state !== "working") {
    error.hidden = state !== "error";
  }
}

function fail(message: string): void {
  stop();
  error.textContent = message;
  show("error", "Error");
}

function mark(marks: Mark[]): void {
  for (const editor of Object.values(editors)) {
    editor.mark(marks);
  }
}

function reveal(place: Place): void {
  for (const editor of Object.values(editors)) {
    editor.reveal(place);
  }
}

function choose(index: number): void {
  write(SAMPLES[index].input);
  samples.value = String(index);
}

async function openLink(fragment: string): Promise<void> {
  try {
    write(await fromFragment(fragment));
  } catch {
    fail("This link cannot be read. It may have been cut short on its way.");
  }
}

async function copyLink(): Promise<void> {
  history.replaceState(null, "", await toFragment(read()));
  try {
    await navigator.clipboard.writeText(location.href);
    share.textContent = "Copied";
  } catch {
    share.textContent = "See the address bar";
  }
  setTimeout(() => share.replaceChildren("Copy link"), 2500);
}

/** A browser may refuse storage, or have too little. The draft is then lost on a reload. */
function keepDraft(): void {
  try {
    sessionStorage.removeItem(DRAFT);
    sessionStorage.setItem(DRAFT, JSON.stringify(read()));
  } catch {}
}

function draft(): Input | undefined {
  try {
    return parseInput(sessionStorage.getItem(DRAFT) ?? "");
  } catch {
    return undefined;
  }
}

const loading = Runner.load();
samples.append(...SAMPLES.map(({ title }, index) => new Option(title, String(index))));
samples.onchange = () => choose(Number(samples.value));
element("#commands", HTMLElement).onchange = commandChanged;
flags.oninput = changed;
again.onclick = changed;
share.onclick = copyLink;
cancel.onclick = () => {
  stop();
  show("cancelled", "Cancelled");
};
window.onhashchange = () => location.hash && openLink(location.hash);
window.onpagehide = keepDraft;

const [link, kept] = [location.hash, draft()];
if (kept) {
  write(kept);
} else {
  choose(0);
}
if (link) {
  stop();
  openLink(link);
}
