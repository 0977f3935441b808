import { fromJSON, isLink, isSaved, type Shared, unpack } from "../state/link";
import { fromStored, version } from "../state/state";
import { store } from "../state/store";
import { find, onAction } from "../ui/dom";
import { readText } from "../ui/files";
import { messageOf, request } from "../ui/http";
import { toast } from "../ui/toast";
import { ask, conversion } from "./conversion";
import { replaceModel } from "./options";

/** The link whose QUBO is yet to be compared with today's. */
let unchecked: Shared | undefined;

/** Says something about a link above the panes, until it is dismissed. */
export function noteLink(message: string): void {
  find("#link-notice .message").textContent = message;
  find("#link-notice").hidden = message === "";
}

/** Shows a state as someone shared it. */
export function openShared(shared: Shared): void {
  noteLink("");
  unchecked = shared;
  store.set(shared.state);
  void checkFingerprint();
}

async function checkFingerprint(): Promise<void> {
  const { status, refusal } = conversion.value;
  if (!unchecked?.fingerprint || status === "busy") return;
  const { state, fingerprint } = unchecked;
  const untouched =
    state.source === store.state.source && JSON.stringify(state.options) === JSON.stringify(store.state.options);
  if (untouched && status === "failed" && !refusal?.line) return; // the server may only be busy
  unchecked = undefined;
  if (!untouched) return;
  const today =
    status === "ready" ? await ask<{ text: string }>("/workbench/fingerprint").catch(() => null) : { text: "" };
  if (today && today.text !== fingerprint) {
    noteLink(
      "This model was shared from a release of QuboScope that converted it differently. " +
        "The source and the settings are as they were, but the matrix and the samples may not be what the sender saw.",
    );
  }
}

/** Opens a text that is a link or a saved workbench, and returns whether it was one. */
export function openIfShared(text: string): boolean {
  if (!isLink(text) && !isSaved(text)) return false;
  const open = async () => openShared(isLink(text) ? await unpack(text) : fromJSON(text));
  open().catch((error) =>
    noteLink(error instanceof SyntaxError ? "This saved workbench is damaged; ask for it again." : messageOf(error)),
  );
  return true;
}

/** Opens a model, its data, or both. What a file's name does not tell, the server finds out. */
async function openFiles(files: File[]): Promise<void> {
  const opened = await Promise.all(files.map(async (file) => ({ name: file.name, text: await readText(file) })));
  const model = opened.find(({ name }) => /\.mzn$/i.test(name));
  const data = opened.find(({ name }) => /\.dzn$/i.test(name) || (model && /\.json$/i.test(name)));
  const [first] = opened;
  if (model) {
    replaceModel({ source: "", minizinc: { model: model.text, data: data?.text ?? "", pending: true } });
  } else if (data) {
    store.set({ minizinc: { model: store.state.minizinc?.model ?? "", data: data.text, pending: true } });
  } else if (first && !openIfShared(first.text)) {
    replaceModel({ source: first.text, minizinc: null });
  }
  const used = [model, data].filter(Boolean).length || 1;
  if (opened.length > used) toast("Only one model, with one data file, opens at a time.");
}

async function openExample(id: string): Promise<void> {
  const example = await (await request(`/workbench/examples/${encodeURIComponent(id)}`, {})).json();
  const { source, minizinc } = fromStored({ quboscope: version, ...example });
  replaceModel({ source, minizinc });
}

/** The ways in: the examples, the file chooser, a drop anywhere on the page, and a new fragment in the address. */
export function acceptModels(): void {
  const complain = (error: unknown) => toast(messageOf(error));
  const input = find<HTMLInputElement>("#file-input");
  onAction(document, "example", ({ dataset: { id = "" } }) => openExample(id).catch(complain));
  onAction(document, "open-file", () => input.click());
  onAction(find("#link-notice"), "dismiss", () => noteLink(""));
  input.addEventListener("change", async () => {
    await openFiles([...(input.files ?? [])]).catch(complain);
    input.value = "";
  });

  const hasFiles = (event: DragEvent) => event.dataTransfer?.types.includes("Files") === true;
  const showTarget = (shown: boolean) => find(".editor").classList.toggle("dropping", shown);
  document.addEventListener("dragover", (event) => {
    if (!hasFiles(event)) return;
    event.preventDefault();
    showTarget(true);
  });
  document.addEventListener("dragleave", () => showTarget(false));
  document.addEventListener("drop", () => showTarget(false), { capture: true });
  document.addEventListener("drop", (event) => {
    if (!hasFiles(event)) return;
    event.preventDefault();
    openFiles([...(event.dataTransfer?.files ?? [])]).catch(complain);
  });

  addEventListener("popstate", (event) => event.state === null && openIfShared(location.hash));
  conversion.watch(checkFingerprint);
}
