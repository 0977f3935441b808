import { toQuery } from "../state/state";
import { store } from "../state/store";
import { find, onAction, saveFile } from "../ui/dom";
import { messageOf, request } from "../ui/http";
import { copy, toast } from "../ui/toast";
import { conversion, currentModel } from "./conversion";

async function download(format: string, extension: string): Promise<void> {
  // A file of an earlier version would pass for the model in the editor.
  if (conversion.value.status !== "ready" || store.state.minizinc?.pending) {
    throw new Error("there is nothing to download until the model converts");
  }
  const { source, options } = currentModel();
  const query = toQuery(options);
  query.set("format", format);
  const response = await request(`/api/v1/convert?${query}`, { method: "POST", body: source });
  saveFile(`model${extension}`, await response.blob());
  const warnings = response.headers.get("QuboScope-Warning");
  if (warnings) toast((JSON.parse(`[${warnings}]`) as string[]).map(messageOf).join(" "));
}

/** The Download menu. */
export function offerDownloads(): void {
  onAction(document, "download", ({ dataset: { format = "", extension = "" } }) =>
    download(format, extension).catch((error) => toast(messageOf(error))),
  );
  onAction(document, "python", () => find<HTMLDialogElement>("#python").showModal());
  onAction(document, "copy-python", () => copy(find("#python-lines").textContent ?? "", "Python"));
  find("#downloads").addEventListener("beforetoggle", () => {
    const { summary } = conversion.value;
    const query = toQuery(currentModel().options);
    query.set("key", summary?.key ?? "");
    Object.assign(find("#report"), { href: `/workbench/report?${query}`, hidden: !summary });
  });
}
