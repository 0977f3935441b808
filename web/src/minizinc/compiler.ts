// MiniZinc as WebAssembly, in a worker. This module and its files are fetched when a model first needs them.
import { type ErrorMessage, init, Model } from "minizinc";
import dataAddress from "minizinc/minizinc.data";
import wasmAddress from "minizinc/minizinc.wasm";
import workerAddress from "minizinc/minizinc-worker.js";
import type { Fault } from "../editor/status";
import { messageOf, request } from "../ui/http";
import { restoreNames } from "./names";

const modelFile = "model.mzn";
const outputModelFile = "output.ozn";

/** The library returns only the FlatZinc, so this asks its worker for the output model too. */
class ModelWithOutput extends Model {
  _run(args: string[], options: object, outputFiles: string[]): unknown {
    // @ts-expect-error: the method is missing from the library's types
    return super._run([...args, "--ozn", outputModelFile], options, [...outputFiles, outputModelFile]);
  }
}

let loading: Promise<void> | undefined;

export function load(): Promise<void> {
  loading ??= start().catch((error) => {
    loading = undefined;
    throw error;
  });
  return loading;
}

async function start(): Promise<void> {
  // The library hangs in silence on an address that is relative or fails, so the files are fetched into the cache first.
  const absolute = (address: string) => new URL(address, location.href).href;
  await Promise.all(
    [workerAddress, wasmAddress, dataAddress].map(async (address) => (await request(address, {})).arrayBuffer()),
  );
  await init({
    workerURL: absolute(workerAddress),
    wasmURL: absolute(wasmAddress),
    dataURL: absolute(dataAddress),
    numWorkers: 1,
  });
}

export type Outcome = { flatzinc: string } | { message: string; fault?: Fault | undefined; lacksData?: boolean };

export function compile(model: string, data: string, signal: AbortSignal): Promise<Outcome> {
  const dataFile = data.trimStart().startsWith("{") ? "data.json" : "data.dzn";
  const files = new ModelWithOutput();
  // Text copied from a web page or a slide holds no-break spaces, which MiniZinc refuses.
  files.addFile(modelFile, model.replaceAll("\u00a0", " "));
  if (data.trim() !== "") files.addFile(dataFile, data.replaceAll("\u00a0", " "));
  // The dzn mode outputs every decision variable, and the output item adds the defined ones. Only those keep their names.
  const run = files.compile({
    options: { solver: "gecode", "-G": "std", "output-mode": "dzn", "output-output-item": true },
  });
  signal.addEventListener("abort", () => run.cancel());

  return new Promise((resolve) => {
    let firstError: ErrorMessage | undefined;
    run.on("error", (error) => {
      firstError ??= error;
    });
    run.on("exit", (exit) => {
      const { [outputModelFile]: outputModel, ...others } =
        (exit as { outputFiles?: Record<string, string | null> }).outputFiles ?? {};
      const [flatzinc] = Object.values(others);
      if (exit.code === 0 && flatzinc) resolve({ flatzinc: restoreNames(flatzinc, outputModel ?? "") });
      else if (firstError) resolve(explain(firstError, { [modelFile]: model, [dataFile]: data }));
      else
        resolve({ message: "MiniZinc stopped without a reason, perhaps for lack of memory. Try a smaller instance." });
    });
  });
}

/** Places an error in the user's files. One inside the library is put at the user's call that led there. */
function explain(error: ErrorMessage, texts: Record<string, string>): Outcome {
  const [, unset] = /variable `(.+?)' must be defined/.exec(error.message) ?? [];
  const message = messageOf(
    unset ? `the parameter ${unset} has no value yet` : `MiniZinc ${error.what}: ${error.message.trim()}`,
  );
  const calls = (error.stack ?? []).map(({ location }) => location).reverse();
  const place = [error.location, ...calls].find((location) => location && texts[location.filename] !== undefined);
  if (!place) return { message };
  const lines = (texts[place.filename] ?? "").split("\n");
  const offset = (line: number, column: number) =>
    lines.slice(0, line - 1).reduce((sum, text) => sum + text.length + 1, 0) +
    [...(lines[line - 1] ?? "")].slice(0, Math.max(column, 0)).join("").length;
  const from = offset(place.firstLine, place.firstColumn - 1);
  const to = Math.max(from, offset(place.lastLine, place.lastColumn));
  const file = place.filename === modelFile ? "model" : "data";
  return {
    message,
    lacksData: unset !== undefined,
    fault: { file, line: place.firstLine, from, to, message, severity: "error" },
  };
}
