// Samples from another sampler. The state keeps their file, so links and drafts do too.
import type { State } from "../state/state";
import { store } from "../state/store";
import { find, onAction } from "../ui/dom";
import { readText } from "../ui/files";
import { messageOf } from "../ui/http";
import { ask, conversionName } from "../workbench/conversion";
import { forget, keep } from "./hand";
import type { Sample } from "./messages";
import { complain } from "./notices";
import { modelOnShow } from "./socket";

type SampleFile = NonNullable<State["samples"]>;

/** The file and the conversion that were last read together. */
let read: { file: SampleFile | null; conversion: string } = { file: null, conversion: "" };

/** Puts a file's samples at hand, or says why not. */
async function take(file: SampleFile): Promise<void> {
  const [model, conversion] = [modelOnShow(), conversionName()];
  const answer = await ask<{ samples: Sample[]; weights: string }>("/live/import", { text: file.text });
  if (conversion !== conversionName()) return;
  read = { file, conversion };
  store.set({ samples: file });
  read.file = store.state.samples;
  complain(find("#import-problem"), "");
  forget((run) => !run.settings);
  keep({ name: file.name, number: 0, model, conversion, settings: null, frames: [], overlaid: false, ...answer });
}

function refuse(name: string, error: unknown): void {
  complain(find("#import-problem"), `The samples of ${name} could not be taken. ${messageOf(error)}`);
}

/** Reads the state's file, if that or the conversion is new. */
export function followImport(): void {
  const { samples: file } = store.state;
  find('[data-action="forget-samples"]').hidden = !file;
  if (file === read.file && (!file || read.conversion === conversionName())) return;
  const replaced = file !== read.file;
  read = { file, conversion: conversionName() };
  complain(find("#import-problem"), "");
  if (replaced) forget((run) => !run.settings);
  if (file) take(file).catch((error) => refuse(file.name, error));
}

/** Makes the drop target and its file chooser work. It calls back once a file's samples are at hand. */
export function acceptSamples(target: HTMLElement, taken: () => void): void {
  const input = find<HTMLInputElement>('input[type="file"]', target);
  const open = async (file: File | undefined) => {
    if (!file) return;
    try {
      await take({ name: file.name, text: await readText(file) });
      taken();
    } catch (error) {
      refuse(file.name, error);
    }
    input.value = "";
  };
  onAction(target, "choose-samples", () => input.click());
  onAction(target, "forget-samples", () => {
    store.set({ samples: null });
    find('[data-action="choose-samples"]', target).focus();
  });
  input.addEventListener("change", () => open(input.files?.[0]));

  // Anywhere else on the page, a dropped file opens as a model.
  const claim = (event: DragEvent, hovering: boolean) => {
    event.preventDefault();
    event.stopPropagation();
    target.classList.toggle("dropping", hovering);
  };
  target.addEventListener("dragover", (event) => claim(event, true));
  target.addEventListener("dragleave", () => target.classList.remove("dropping"));
  target.addEventListener("drop", (event) => {
    claim(event, false);
    void open(event.dataTransfer?.files[0]);
  });
}
