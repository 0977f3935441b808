// What the server sends about runs and samples. docs/websocket.md describes the socket's part.
import type { ChartOptions } from "../ui/chart";

/** A chart without data. Each series' id says what it is to show. */
export interface Blank extends ChartOptions {
  xAxis: [object];
  yAxis: [object];
  series: { id: string; markLine?: { data: object[]; label: object } }[];
}

/** What is needed to show the frames of an order. */
export interface Stage {
  charts: Record<string, Blank>;
  leader?: string;
  sampler?: string;
  sweeps?: number;
  weights?: string;
  groups?: string[];
}

export interface Leader {
  broken: number;
  bits: string;
  values?: string[];
}

/** A run at one point of its schedule. Those of the exact sampler tell only the progress. */
export interface Frame {
  sweep: number;
  progress: number;
  energies?: number[];
  mean?: number;
  penalty?: number;
  best?: number;
  feasible?: number;
  leader?: Leader;
  temperature?: number;
  field?: number;
  ladder?: number[];
  swapRates?: number[];
}

export interface Sample {
  bits: string;
  count: number;
}

export interface Outcome {
  ending: "finished" | "stopped" | "time-limit";
  samples: Sample[];
  seconds: number;
}

export interface Shares {
  reads: number;
  feasible: number;
  /** The reads that are as good as the best solution known. */
  optimal: number;
  objective: number | null;
}

/** What the server makes of some samples. */
export interface Summary extends Shares {
  verdict: string;
  /** Whether they were drawn under other weights. */
  stale: boolean;
  /** The bits of the best solution, its objective as text, and how many reads are as good. */
  best: string | null;
  bestText: string;
  reached: number;
}

/** Reads packed bits: base64, eight to a byte, the lowest first. */
export function bitReader(packed: string): (bit: number) => number {
  const bytes = atob(packed);
  return (bit) => (bytes.charCodeAt(bit >> 3) >> (bit & 7)) & 1;
}
