import { blank, type Options, type State } from "../state/state";
import { store } from "../state/store";
import { toast } from "../ui/toast";

/** Changes the profile or the encodings. That makes other bits and groups, so what names the old ones is dropped. */
export function changeLayers(change: Pick<Options, "profile" | "encoding">): void {
  const { options, selection, matrix } = store.state;
  const { profile, encoding, weights, weight } = { ...options, ...change };
  if (weight?.length) toast("The groups have changed, so their weights start afresh. Back restores yours.");
  store.set({
    options: {
      ...(profile && profile !== "compact" ? { profile } : {}),
      ...(encoding?.length ? { encoding } : {}),
      ...(weights ? { weights } : {}),
    },
    selection: /^(bit|cell):/.test(selection) ? "" : selection,
    matrix: { ...blank.matrix, scale: matrix.scale },
  });
}

/** Puts another model in the editor. The profile and the sampler's settings stay; what belongs to the old model goes. */
export function replaceModel(model: Pick<State, "source" | "minizinc">): void {
  const { options, run, view, matrix } = store.state;
  const kept = options.profile ? { profile: options.profile } : {};
  store.set({ ...blank, ...model, options: kept, run, view, matrix: { ...blank.matrix, scale: matrix.scale } });
}
