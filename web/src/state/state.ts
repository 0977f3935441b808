/** The conversion options, named as the flags. A default is left out. */
export interface Options {
  profile?: string;
  /** Each is ENCODING, or NAME=ENCODING. */
  encoding?: string[];
  weights?: string;
  /** Each is TARGET=NUMBER. */
  weight?: string[];
}

export const views = ["steps", "matrix", "anneal", "weights", "encodings"] as const;
export type ViewName = (typeof views)[number];

/** Everything that a link, a saved file, a draft or an entry of the history holds. */
export interface State {
  /** FlatZinc, or a QUBO file. */
  source: string;
  /** What the source was compiled from. It is pending from an edit until it has compiled. */
  minizinc: { model: string; data: string; pending?: boolean } | null;
  options: Options;
  /** The Anneal view's fields by name, as typed: sampler, reads, seed and so on. */
  run: Record<string, string>;
  samples: { name: string; text: string } | null;
  view: ViewName;
  /** The key of the item that Steps shows; empty for the first constraint. */
  step: string;
  /** A key such as constraint:3, variable:1, objective, bit:0 or cell:0,4; empty for none. */
  selection: string;
  /** How the Matrix view is set. */
  matrix: { layer: string; scale: string; window: Region | null };
}

/** A square part of the matrix: its first row and column, and its side in bits. */
export interface Region {
  row: number;
  column: number;
  size: number;
}

export const blank: State = {
  source: "",
  minizinc: null,
  options: {},
  run: {},
  samples: null,
  view: "steps",
  step: "",
  selection: "",
  matrix: { layer: "", scale: "linear", window: null },
};

/** Stored states carry this. Add fields with a default; raise it only if an old field changes its meaning. */
export const version = 1;

/** The stored form of a state. */
export function toStored(state: State): State & { quboscope: number } {
  return { quboscope: version, ...state };
}

/** Reads a stored form, which may come from anyone: a field of the wrong type gets its default. */
export function fromStored(stored: unknown): State {
  const data = record(stored);
  if (typeof data.quboscope !== "number") throw new Error("this is not a QuboScope workbench");
  if (data.quboscope > version) throw new Error("this workbench was saved by a newer QuboScope; update to open it");
  const { minizinc, samples, matrix } = data;
  return {
    source: text(data.source),
    minizinc: minizinc ? readMiniZinc(record(minizinc)) : null,
    options: readOptions(record(data.options)),
    run: Object.fromEntries(Object.entries(record(data.run)).map(([name, value]) => [name, text(value)])),
    samples: samples ? { name: text(record(samples).name), text: text(record(samples).text) } : null,
    view: views.find((view) => view === data.view) ?? blank.view,
    step: text(data.step),
    selection: text(data.selection),
    matrix: readMatrix(record(matrix)),
  };
}

function readMiniZinc(data: Record<string, unknown>): State["minizinc"] {
  return { model: text(data.model), data: text(data.data), ...(data.pending ? { pending: true } : {}) };
}

function readOptions(data: Record<string, unknown>): Options {
  const options: Options = {};
  for (const name of ["profile", "weights"] as const) if (data[name]) options[name] = text(data[name]);
  for (const name of ["encoding", "weight"] as const) if (data[name]) options[name] = [data[name]].flat().map(text);
  return options;
}

function readMatrix(data: Record<string, unknown>): State["matrix"] {
  const { row, column, size } = record(data.window);
  return {
    layer: text(data.layer),
    scale: data.scale === "log" ? "log" : "linear",
    window: isCount(row) && isCount(column) && isCount(size) ? { row, column, size } : null,
  };
}

const text = (value: unknown) => (typeof value === "string" ? value : "");
const isCount = (value: unknown): value is number =>
  Number.isInteger(value) && Number(value) >= 0 && Number(value) < 2 ** 31;
const record = (value: unknown) =>
  typeof value === "object" && value !== null ? (value as Record<string, unknown>) : {};

/** Sets NAME=VALUE in a repeatable option, or with an empty value takes it out. */
export function withPair(list: string[] | undefined, name: string, value: string): string[] {
  const others = (list ?? []).filter((pair) => pair.slice(0, Math.max(pair.lastIndexOf("="), 0)) !== name);
  return value ? [...others, name ? `${name}=${value}` : value].sort() : others;
}

/** The options as the API's query. */
export function toQuery(options: Options): URLSearchParams {
  return new URLSearchParams(Object.entries(options).flatMap(([name, value]) => [value].flat().map((v) => [name, v])));
}
