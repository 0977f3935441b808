import { compilation } from "../minizinc/compilation";
import { store } from "../state/store";
import { find } from "../ui/dom";
import { messageOf } from "../ui/http";
import { conversion } from "./conversion";

/** Why the views are empty, or show an earlier version. Empty if nothing is in the way. */
function obstacle(): string {
  const { stage, message = "Compiling was stopped." } = compilation.value;
  if (stage === "failed" || stage === "stopped") return message;
  const { refusal } = conversion.value;
  return refusal ? messageOf(refusal.message) : "";
}

function show(): void {
  const { status, summary } = conversion.value;
  const working = status === "busy" || ["loading", "compiling"].includes(compilation.value.stage);
  const reason = obstacle();
  const state = working ? "working" : reason ? "refused" : "blank";
  for (const note of document.querySelectorAll<HTMLElement>("[data-standing]")) {
    note.hidden = summary !== undefined || note.dataset.standing !== state;
  }
  find('[data-standing="refused"] p').textContent = reason;
  // The notes above the views stay as they are meanwhile, so that they do not flash on every key.
  if (working) return;
  find("#stale").hidden = !summary || !reason;
  find("#unsolvable").hidden = !summary?.contradiction || reason !== "";
  find("#unsolvable .message").textContent = messageOf(summary?.warning?.message ?? "");
  find("#about").hidden = !summary?.example || status !== "ready";
  find("#about strong").textContent = summary?.example?.title ?? "";
  find("#about span").textContent = summary?.example?.notice ?? "";
}

/** Says what the views stand for: an example, an earlier version, a model with no solution, or nothing yet. */
export function followStanding(): void {
  conversion.watch(show);
  compilation.watch(show);
  find("#unsolvable button").addEventListener("click", () => {
    const key = conversion.value.summary?.contradiction ?? "";
    store.set({ view: "steps", step: key, selection: key });
  });
  show();
}
