import { setDiagnostics } from "@codemirror/lint";
import type { EditorState, TransactionSpec } from "@codemirror/state";
import { EditorView, type ViewUpdate } from "@codemirror/view";
import { compilation } from "../minizinc/compilation";
import type { State } from "../state/state";
import { store } from "../state/store";
import { find } from "../ui/dom";
import { plain } from "../ui/files";
import { Tabs } from "../ui/tabs";
import { conversion } from "../workbench/conversion";
import { currentStep, type Inspection, lit } from "../workbench/selection";
import { type FileName, fileNames, newDocument, storeEdit, textOf } from "./documents";
import { setLit } from "./marks";
import { followNames, type Names, setNames } from "./names";
import { type Fault, moveToMiniZinc, showStatus } from "./status";

/** One CodeMirror view that shows one of three documents, each with its own undo history. */
class Editor {
  private readonly documents: Record<FileName, EditorState>;
  private readonly view: EditorView;
  private readonly tabs = new Tabs(find("#files"), (name) => this.open(name as FileName));
  private name: FileName = "source";
  /** Set while the editor and the store copy a change from one to the other. */
  private copying = false;
  /** The key whose lines were last scrolled to. */
  private revealed = "";
  /** Set from when the source arrives whole, by a paste or a file, until it is typed in. */
  arrivedWhole = true;

  constructor() {
    const listener = EditorView.updateListener.of((update) => this.edited(update));
    const start = (name: FileName) => newDocument(name, textOf(store.state, name), listener);
    this.documents = { model: start("model"), data: start("data"), source: start("source") };
    this.view = new EditorView({ parent: find("#code"), state: this.documents.source });
    this.open(store.state.minizinc?.pending ? "model" : "source");
  }

  open(name: FileName): void {
    this.documents[this.name] = this.view.state;
    if (name !== this.name) this.view.setState(this.documents[name]);
    this.name = name;
    this.tabs.mark(name);
    find("#code").setAttribute("aria-labelledby", `file-${name}`);
  }

  /** Takes over the changes that were not typed: a link, a file, Back, or the compiler's output. */
  follow(state: State, previous: State): void {
    if (this.copying) return;
    this.copying = true;
    for (const name of fileNames.filter((name) => textOf(state, name) !== textOf(previous, name))) {
      const changes = { from: 0, to: this.stateOf(name).doc.length, insert: plain(textOf(state, name)) };
      this.apply(name, { changes, selection: { anchor: 0 }, scrollIntoView: true, effects: setLit.of(null) });
    }
    this.copying = false;
    this.arrivedWhole = true;
    this.revealed = "";
    if (!state.minizinc) this.open("source");
    else if (state.minizinc.pending) this.open(state.minizinc.model === previous.minizinc?.model ? "data" : "model");
  }

  underline(fault: Fault | undefined): void {
    for (const name of fileNames) {
      const state = this.stateOf(name);
      const own = fault?.file === name ? [fault] : [];
      const within = (offset: number) => Math.min(offset, state.doc.length);
      this.apply(
        name,
        setDiagnostics(
          state,
          own.map((found) => ({ ...found, from: within(found.from), to: within(found.to) })),
        ),
      );
    }
  }

  goTo({ file, from }: Pick<Fault, "file" | "from">): void {
    this.open(file);
    const anchor = Math.min(from, this.view.state.doc.length);
    this.view.dispatch({ selection: { anchor }, effects: EditorView.scrollIntoView(anchor, { y: "center" }) });
    this.view.focus();
  }

  light(inspection: Inspection | null): void {
    // The places are those of the last conversion, which the text may have left behind.
    const current = conversion.value.status === "ready" ? inspection : null;
    this.apply("source", { effects: setLit.of(current) });
    const span = current?.spans[0];
    const anchor = store.state.selection || currentStep();
    // Each selection is scrolled to once, so that a person can read elsewhere.
    if (!span || current.key !== anchor || anchor === this.revealed || this.name !== "source") return;
    this.revealed = anchor;
    if (this.view.hasFocus) return;
    // Only the editor scrolls. On a phone, scrollIntoView would pull the page away from the step being read.
    const { top, height } = this.view.lineBlockAt(Math.min(span.from, this.view.state.doc.length));
    const scroller = this.view.scrollDOM;
    const hidden = top < scroller.scrollTop || top + height > scroller.scrollTop + scroller.clientHeight;
    if (hidden && !scroller.matches(":hover")) scroller.scrollTop = top - scroller.clientHeight / 3;
  }

  rename(names: Names): void {
    this.apply("source", { effects: setNames.of(names) });
  }

  private stateOf(name: FileName): EditorState {
    return name === this.name ? this.view.state : this.documents[name];
  }

  private apply(name: FileName, change: TransactionSpec): void {
    if (name === this.name) this.view.dispatch(change);
    else this.documents[name] = this.documents[name].update(change).state;
  }

  private edited({ docChanged, state, startState, transactions }: ViewUpdate): void {
    if (!docChanged || this.copying) return;
    const { from, to } = startState.selection.main;
    const replacesAll =
      to - from === startState.doc.length && transactions.some((change) => change.isUserEvent("input.paste"));
    const before = store.state;
    this.arrivedWhole = replacesAll;
    this.copying = true;
    storeEdit(this.name, state.doc.toString(), replacesAll);
    this.copying = false;
    // Pasted FlatZinc takes the old model's MiniZinc away.
    if (before.minizinc && !store.state.minizinc) this.follow(store.state, { ...before, source: store.state.source });
  }
}

export function startEditor(): void {
  const editor = new Editor();
  const report = () => {
    const { refusal, summary } = conversion.value;
    if (refusal?.cure === "minizinc" && editor.arrivedWhole && !store.state.minizinc) return moveToMiniZinc();
    find("#file-source").textContent = summary?.kind === "qubo" ? "QUBO" : "FlatZinc";
    editor.underline(showStatus((place) => editor.goTo(place)));
  };
  store.watch(["source", "minizinc"], (state, previous) => editor.follow(state, previous));
  // A conversion starts in the middle of an edit, before the other documents have followed.
  conversion.watch(() => queueMicrotask(report));
  compilation.watch(() => queueMicrotask(report));
  lit.watch((inspection) => editor.light(inspection));
  followNames((names) => editor.rename(names));
  report();
}
