// What the user has entered, and the command line that it makes.

export type Command = "diff" | "check" | "validate";
export type Role = "old" | "shapes" | "data";

export interface Input extends Record<Role, string> {
  command: Command;
  flags: string;
}

/** What the text of a role is called, and what it is. */
export interface File {
  role: Role;
  name: string;
  caption: string;
}

const SHAPES: File = { role: "shapes", name: "shapes.ttl", caption: "the shapes" };

export const FILES: Record<Command, File[]> = {
  diff: [
    { role: "old", name: "old.ttl", caption: "the shapes as they were" },
    { role: "shapes", name: "new.ttl", caption: "the shapes as they are now" },
  ],
  check: [SHAPES],
  validate: [SHAPES, { role: "data", name: "data.ttl", caption: "the data" }],
};

/** The arguments before the user's flags. */
export function invocation(command: Command): string[] {
  const names = FILES[command].map((file) => file.name);
  return [command, ...(command === "validate" ? ["--shapes"] : []), ...names];
}

/** Splits at spaces and drops quotes, as a shell does. */
export function words(flags: string): string[] {
  const found = flags.match(/(?:'[^']*'|"[^"]*"|\S)+/g) ?? [];
  return found.map((word) => word.replace(/'([^']*)'|"([^"]*)"/g, "$1$2"));
}

/** Reads JSON that may come from anyone. */
export function parseInput(json: string): Input {
  const { command, flags, old, shapes, data } = JSON.parse(json);
  const areTexts = [command, flags, old, shapes, data].every((it) => typeof it === "string");
  if (!areTexts || !Object.hasOwn(FILES, command)) {
    throw new Error("it holds no input of the playground");
  }
  return { command, flags, old, shapes, data };
}
