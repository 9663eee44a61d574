// An editor for one file, with its heading.

import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { bracketMatching } from "@codemirror/language";
import { lintGutter, setDiagnostics } from "@codemirror/lint";
import { EditorView, highlightActiveLine, keymap, lineNumbers } from "@codemirror/view";
import { element } from "./dom";
import type { File } from "./input";
import type { Mark } from "./marks";
import type { Place } from "./runner";
import { turtle } from "./turtle";

export class Editor {
  #root: HTMLElement;
  #view: EditorView;
  #name?: string;

  constructor(root: HTMLElement, onChange: () => void, onError: (message: string) => void) {
    root.append(element("#file", HTMLTemplateElement).content.cloneNode(true));
    this.#root = root;
    this.#view = new EditorView({
      parent: root,
      extensions: [
        lineNumbers(),
        lintGutter(),
        highlightActiveLine(),
        history(),
        bracketMatching(),
        keymap.of([...defaultKeymap, ...historyKeymap]),
        turtle,
        EditorView.lineWrapping,
        EditorView.contentAttributes.of({ "aria-label": root.id }),
        EditorView.updateListener.of((update) => update.docChanged && onChange()),
      ],
    });
    const picker = element("input", HTMLInputElement, root);
    picker.onchange = async () => {
      const file = picker.files?.[0];
      picker.value = "";
      try {
        if (file) {
          this.text = new TextDecoder("utf-8", { fatal: true }).decode(await file.arrayBuffer());
        }
      } catch {
        onError(`${file?.name} cannot be read as UTF-8 text.`);
      }
    };
  }

  get text(): string {
    return this.#view.state.doc.toString();
  }

  set text(insert: string) {
    this.#view.dispatch({ changes: { from: 0, to: this.#view.state.doc.length, insert } });
  }

  /** Shows it as this file, or hides it. */
  show(file: File | undefined): void {
    this.#name = file?.name;
    this.#root.hidden = !file;
    element("code", HTMLElement, this.#root).textContent = file?.name ?? "";
    element(".role", HTMLElement, this.#root).textContent = file?.caption ?? "";
  }

  /** Replaces its marks with those of these that are in its file. */
  mark(marks: Mark[]): void {
    const diagnostics = marks.flatMap(({ place, severity, message }) => {
      const range = this.#range(place);
      return range ? [{ ...range, severity, message }] : [];
    });
    this.#view.dispatch(setDiagnostics(this.#view.state, diagnostics));
  }

  /** Puts the cursor there, if that is in its file. */
  reveal(place: Place): void {
    const anchor = this.#range(place)?.from;
    if (anchor !== undefined) {
      const effects = EditorView.scrollIntoView(anchor, { y: "center" });
      this.#view.dispatch({ selection: { anchor }, effects });
      this.#view.focus();
    }
  }

  /** The word at a place. Columns count characters, and the editor counts UTF-16 units. */
  #range({ file, line, column }: Place): { from: number; to: number } | undefined {
    if (file !== this.#name || !line) {
      return undefined;
    }
    const { doc } = this.#view.state;
    const { from, text } = doc.line(Math.min(line, doc.lines));
    const before = [...text].slice(0, (column || 1) - 1).join("").length;
    const word = text.slice(before).search(/\s|$/);
    return { from: from + before, to: from + before + word };
  }
}
