import { type Range, StateEffect, StateField } from "@codemirror/state";
import { Decoration, type DecorationSet, type EditorView, ViewPlugin, WidgetType } from "@codemirror/view";
import { store } from "../state/store";
import { element, find } from "../ui/dom";
import { coalesce } from "../ui/http";
import { ask, conversion } from "../workbench/conversion";

/** The user's own name for each generated one, or null to show the text as it is. */
export type Names = ReadonlyMap<string, string> | null;

const numbered = /^X_INTRODUCED_(\d+)_$/;

export const setNames = StateEffect.define<Names>();

const names = StateField.define<Names>({
  create: () => new Map(),
  update: (known, { effects }) => effects.reduce((last, effect) => (effect.is(setNames) ? effect.value : last), known),
});

class OwnName extends WidgetType {
  constructor(
    readonly name: string | undefined,
    readonly generated: string,
  ) {
    super();
  }

  override eq(other: OwnName): boolean {
    return other.name === this.name && other.generated === this.generated;
  }

  override ignoreEvent(): boolean {
    return false;
  }

  toDOM(): HTMLElement {
    // Without a name of the user's it is shortened as the formulas shorten it.
    const shown = this.name ? [this.name] : ["X", element("sub", "", this.generated.replace(numbered, "$1"))];
    return Object.assign(element("span", "code-own-name", ...shown), { title: this.generated });
  }
}

/** A name that the caret touches shows as it is written, so that it can be edited. */
function replacements(view: EditorView): DecorationSet {
  const known = view.state.field(names);
  if (!known) return Decoration.none;
  const { head } = view.state.selection.main;
  const found: Range<Decoration>[] = [];
  for (const visible of view.visibleRanges) {
    for (const { 0: generated, index } of view.state.sliceDoc(visible.from, visible.to).matchAll(/\w+/g)) {
      const name = known.get(generated);
      const from = visible.from + index;
      const to = from + generated.length;
      if (!(name || numbered.test(generated)) || (view.hasFocus && from <= head && head <= to)) continue;
      found.push(Decoration.replace({ widget: new OwnName(name, generated) }).range(from, to));
    }
  }
  return Decoration.set(found);
}

/** Shows X_INTRODUCED_12_ as q[3]. The text itself stays as it is. */
export const ownNames = [
  names,
  ViewPlugin.define(
    (view) => ({
      shown: replacements(view),
      update() {
        this.shown = replacements(view);
      },
    }),
    { decorations: ({ shown }) => shown },
  ),
];

/** Calls back with the names to show, whenever the model or the switch under the editor changes. */
export function followNames(show: (names: Names) => void): void {
  const toggle = find<HTMLInputElement>("#own-names input");
  let known = new Map<string, string>();
  let knownKey: string | undefined;
  const apply = () => show(toggle.checked ? known : null);
  const update = coalesce(async () => {
    const key = conversion.value.summary?.key;
    if (key === knownKey) return;
    const answer = key ? await ask<{ names: [string, string][] }>("/workbench/names").catch(() => null) : null;
    [known, knownKey] = [new Map(answer?.names), answer ? key : undefined];
    find("#own-names").hidden = known.size === 0 && !store.state.source.includes("X_INTRODUCED_");
    apply();
  });
  toggle.addEventListener("change", apply);
  conversion.watch(update);
}
