import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { bracketMatching } from "@codemirror/language";
import { searchKeymap } from "@codemirror/search";
import { EditorState, type Extension } from "@codemirror/state";
import { EditorView, highlightSpecialChars, keymap, lineNumbers, placeholder } from "@codemirror/view";
import type { State } from "../state/state";
import { store } from "../state/store";
import { find } from "../ui/dom";
import { plain } from "../ui/files";
import { openIfShared } from "../workbench/open";
import { replaceModel } from "../workbench/options";
import { zinc } from "./language";
import { linked } from "./marks";
import { ownNames } from "./names";

/** The editor's tabs: a MiniZinc model, its data, and the FlatZinc or QUBO that is converted. */
export const fileNames = ["model", "data", "source"] as const;
export type FileName = (typeof fileNames)[number];

const hints: Record<FileName, [label: string, placeholder: string]> = {
  model: [
    "MiniZinc model",
    "Write or paste a MiniZinc model. It is compiled in your browser, and its FlatZinc appears in the third tab.",
  ],
  data: ["MiniZinc data", "The model’s data, as .dzn or JSON. For example: n = 8;"],
  source: ["FlatZinc", "Paste FlatZinc, MiniZinc, a QUBO file or a link, or drop a file here."],
};

export function textOf(state: State, name: FileName): string {
  return name === "source" ? state.source : (state.minizinc?.[name] ?? "");
}

/** Stores an edit. A paste over everything is another model, to which the old options and samples do not belong. */
export function storeEdit(name: FileName, text: string, replacesAll: boolean): void {
  const { source, minizinc } = store.state;
  if (name === "source") {
    if (replacesAll) replaceModel({ source: text, minizinc: null });
    else store.set({ source: text });
    return;
  }
  const edited = { model: "", data: "", ...minizinc, [name]: text, pending: true };
  if (replacesAll && name === "model") replaceModel({ source, minizinc: edited });
  else store.set({ minizinc: edited });
}

/** Left to itself, Chromium carries the old text's colour over in a style attribute, which our policy forbids. */
function typeOverSelection({ inputType, data }: InputEvent, view: EditorView): boolean {
  if (inputType !== "insertText" || data === null || view.state.selection.main.empty) return false;
  view.dispatch(view.state.replaceSelection(data), { userEvent: "input.type", scrollIntoView: true });
  return true;
}

export function newDocument(name: FileName, text: string, listener: Extension): EditorState {
  const [label, hint] = hints[name];
  return EditorState.create({
    doc: plain(text),
    extensions: [
      EditorView.cspNonce.of(find<HTMLScriptElement>('script[type="module"]').nonce ?? ""),
      EditorView.contentAttributes.of({ "aria-label": label, tabindex: "0" }),
      EditorView.clipboardInputFilter.of(plain),
      EditorView.lineWrapping,
      EditorView.domEventHandlers({
        beforeinput: typeOverSelection,
        paste: (event) => openIfShared(event.clipboardData?.getData("text/plain") ?? ""),
        // The page opens a dropped file, where the editor would insert it.
        drop: (event) => (event.dataTransfer?.files.length ?? 0) > 0,
      }),
      lineNumbers(),
      highlightSpecialChars(),
      history(),
      bracketMatching(),
      placeholder(hint),
      keymap.of([...defaultKeymap, ...historyKeymap, ...searchKeymap]),
      zinc,
      name === "source" ? [linked, ownNames] : [],
      listener,
    ],
  });
}
