import { compilation, compileAgain, stopCompiling } from "../minizinc/compilation";
import { store } from "../state/store";
import { element, find, formatNumber } from "../ui/dom";
import { messageOf } from "../ui/http";
import { conversion, type Remark } from "../workbench/conversion";
import { changeLayers } from "../workbench/options";
import type { FileName } from "./documents";

/** An error or a warning at its place in one of the editor's tabs. */
export interface Fault {
  file: FileName;
  line: number;
  from: number;
  to: number;
  message: string;
  severity: "error" | "warning";
}

interface Status {
  tone: "ok" | "busy" | "info" | "warn" | "bad";
  message: string;
  fault?: Fault | undefined;
  cure?: [label: string, act: () => void] | undefined;
}

const icons = { ok: "circle-check", busy: "spinner", info: "info", warn: "triangle-alert", bad: "circle-alert" };

/** Takes a source that turned out to be MiniZinc to that tab, where it is compiled. */
export function moveToMiniZinc(): void {
  const { source, minizinc } = store.state;
  store.set({ source: "", minizinc: { model: source, data: minizinc?.data ?? "", pending: true } });
}

function dropOptions(...names: string[]): void {
  store.set({
    options: Object.fromEntries(Object.entries(store.state.options).filter(([name]) => !names.includes(name))),
  });
}

const cures: Record<NonNullable<Remark["cure"]>, Status["cure"]> = {
  minizinc: ["Compile it here", moveToMiniZinc],
  encoding: ["Reset the encodings", () => dropOptions("encoding")],
  profile: ["Use the compact profile", () => changeLayers({ profile: "compact" })],
  options: ["Reset the options", () => store.set({ options: {} })],
  weights: ["Reset the weights", () => dropOptions("weights", "weight")],
};

function ofRemark(remark: Remark, severity: Fault["severity"]): Status {
  const message = messageOf(remark.message);
  const fault: Fault | undefined = remark.line > 0 ? { ...remark, file: "source", message, severity } : undefined;
  return { tone: severity === "error" ? "bad" : "warn", message, fault, cure: remark.cure && cures[remark.cure] };
}

function ofCompilation(open: (file: FileName) => void): Status | undefined {
  const { stage, message = "", fault, lacksData } = compilation.value;
  switch (stage) {
    case "loading":
      return {
        tone: "busy",
        message: "Fetching the MiniZinc compiler (5 MB, only this once)…",
        cure: ["Stop", stopCompiling],
      };
    case "compiling":
      return { tone: "busy", message: "Compiling the MiniZinc in your browser…", cure: ["Stop", stopCompiling] };
    case "stopped":
      return { tone: "warn", message: "Compiling was stopped.", cure: ["Compile", compileAgain] };
    case "failed":
      if (lacksData) return { tone: "bad", message, fault, cure: ["Give the data", () => open("data")] };
      return { tone: "bad", message, fault, cure: fault ? undefined : ["Try again", compileAgain] };
    default:
      return undefined;
  }
}

function ofConversion(): Status {
  const { status, summary, refusal } = conversion.value;
  if (status === "busy") return { tone: "busy", message: "Converting…" };
  if (refusal) return ofRemark(refusal, "error");
  if (!summary) return { tone: "info", message: "The editor is empty." };
  if (summary.warning) return ofRemark(summary.warning, "warning");
  return {
    tone: "ok",
    message: summary.kind === "qubo" ? "Read as a QUBO." : "Converted. Click a line to see what it becomes.",
  };
}

/** Says under the editor how things stand, and returns the fault to underline. */
export function showStatus(goTo: (place: Pick<Fault, "file" | "from">) => void): Fault | undefined {
  const { tone, message, fault, cure } = ofCompilation((file) => goTo({ file, from: 0 })) ?? ofConversion();
  const bar = find("#editor-status");
  bar.dataset.tone = tone;
  find(".icon", bar).className = `icon icon-${icons[tone]}`;
  find("p", bar).replaceChildren(message);
  if (fault) {
    const place = element("button", "place", `Line ${formatNumber(fault.line)}`);
    place.onclick = () => goTo(fault);
    find("p", bar).prepend(place, " ");
  }
  Object.assign(find('[data-action="cure"]', bar), { hidden: !cure, textContent: cure?.[0], onclick: cure?.[1] });
  return fault;
}
