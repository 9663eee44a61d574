// Colours for Turtle. This only splits the text into words; the engine is what reads it.

import { HighlightStyle, StreamLanguage, syntaxHighlighting } from "@codemirror/language";
import { tags } from "@lezer/highlight";

const TOKENS: [RegExp, string | null][] = [
  [/^#.*/, "comment"],
  [/^<[^\s>]*>/, "link"],
  [/^"(?:\\.|[^"\\])*"?|^'(?:\\.|[^'\\])*'?/, "string"],
  [/^sh:[\w-]*/, "propertyName"],
  [/^[\w-]*:[^\s;,()[\]]*/, null],
  [/^(?:@[a-z-]+|(?:a|prefix|base)\b)/i, "keyword"],
  [/^(?:[+-]?\d[\d.e]*|true\b|false\b)/, "string"],
  [/^\w+/, null],
];

const language = StreamLanguage.define<{ openQuotes?: string }>({
  startState: () => ({}),
  token(stream, state) {
    // Only a string in three quotes goes on over several lines.
    state.openQuotes ??= (stream.match(/^"""|^'''/) as RegExpMatchArray | null)?.[0];
    if (state.openQuotes) {
      if (stream.skipTo(state.openQuotes) && stream.match(state.openQuotes)) {
        state.openQuotes = undefined;
      } else {
        stream.skipToEnd();
      }
      return "string";
    }
    const token = TOKENS.find(([pattern]) => stream.match(pattern));
    if (!token) {
      stream.next();
    }
    return token?.[1] ?? null;
  },
  languageData: { commentTokens: { line: "#" } },
});

const colours = HighlightStyle.define([
  { tag: tags.comment, color: "var(--faint)", fontStyle: "italic" },
  { tag: tags.link, color: "var(--faint)" },
  { tag: tags.string, color: "var(--good)" },
  { tag: tags.propertyName, color: "var(--accent)" },
  { tag: tags.keyword, color: "var(--keyword)" },
]);

export const turtle = [language, syntaxHighlighting(colours)];
