import { StateEffect, StateField } from "@codemirror/state";
import { Decoration, type DecorationSet, EditorView } from "@codemirror/view";
import { hover, type Inspection, type Stretch, selectAt } from "../workbench/selection";

export const setLit = StateEffect.define<Inspection | null>();

const cause = Decoration.line({ class: "code-lit" });
const mention = Decoration.line({ class: "code-mentioned" });
/** An array may run over thousands of lines, of which the first show where it is. */
const mostLines = 50;

const litLines = StateField.define<DecorationSet>({
  create: () => Decoration.none,
  update(marks, { effects, changes, newDoc }) {
    const lit = effects.find((effect) => effect.is(setLit));
    if (!lit) return marks.map(changes);
    const lines = (stretches: Stretch[] | undefined, decoration: Decoration) =>
      (stretches ?? [])
        .filter(({ to }) => to <= newDoc.length)
        .flatMap(({ from, to }) => {
          const first = newDoc.lineAt(from).number;
          const length = Math.min(newDoc.lineAt(to).number - first + 1, mostLines);
          return Array.from({ length }, (_, k) => decoration.range(newDoc.line(first + k).from));
        });
    return Decoration.set([...lines(lit.value?.spans, cause), ...lines(lit.value?.mentions, mention)], true);
  },
  provide: (field) => EditorView.decorations.from(field),
});

const caretPause = 120;
let caretTimer = 0;

/** Links the FlatZinc to the selection: its lines light up, and the pointer and the caret pick its items. */
export const linked = [
  litLines,
  EditorView.domEventObservers({
    mousemove(event, view) {
      const below = event.clientY > view.documentTop + view.contentHeight - view.documentPadding.bottom;
      hover(below || event.buttons ? "" : (view.posAtCoords({ x: event.clientX, y: event.clientY }) ?? ""));
    },
    mouseleave: () => hover(""),
  }),
  EditorView.updateListener.of(({ transactions, state, docChanged }) => {
    if (docChanged) clearTimeout(caretTimer);
    if (!transactions.some((change) => change.isUserEvent("select")) || !state.selection.main.empty) return;
    clearTimeout(caretTimer);
    const clicked = transactions.some((change) => change.isUserEvent("select.pointer"));
    caretTimer = setTimeout(() => selectAt(state.selection.main.head), clicked ? 0 : caretPause);
  }),
];
