import { Observable } from "../state/observable";
import type { Options } from "../state/state";
import { store } from "../state/store";
import { Failure, messageOf, post } from "../ui/http";

/** An error or a warning. Line 0 means that it has no place in the text. */
export interface Remark {
  message: string;
  line: number;
  from: number;
  to: number;
  /** What the page can offer to do about it. */
  cure?: "minizinc" | "encoding" | "profile" | "weights" | "options";
}

/** The sizes of a conversion along its way. */
export interface Summary {
  key: string;
  kind: "model" | "qubo";
  constraints: number;
  auxiliaries: number;
  rows: number;
  bits: number;
  couplers: number | null;
  /** Large enough that the page asks before it converts the model a second way. */
  large: boolean;
  warning: Remark | null;
  /** The key of the item that leaves the model no solution. */
  contradiction?: string;
  example?: { title: string; notice: string };
}

export interface Conversion {
  status: "busy" | "ready" | "failed";
  /** That of the last conversion that worked. It stays while a later one is busy or has failed. */
  summary?: Summary | undefined;
  /** Why it failed. An empty editor needs no reason. */
  refusal?: Remark | undefined;
}

export const conversion = new Observable<Conversion>({ status: "busy" });

/** What the summary is of. */
let converted: { source: string; options: Options } = { source: "", options: {} };
let attempt = new AbortController();
let timer = 0;

const typingPause = 70;
const largePause = 500;
const retryPause = 2000;

/** The model that the views show: the last one that converted, under the present weights if they belong to it. */
export function currentModel(): { source: string; options: Options } {
  const { options } = store.state;
  return layersOf(options) === layersOf(converted.options) ? { source: converted.source, options } : converted;
}

/** Names the conversion that the views show, whatever its weights. */
export function conversionName(): string {
  return `${conversion.value.summary?.key} ${layersOf(converted.options)}`;
}

function layersOf({ profile, encoding }: Options): string {
  return JSON.stringify([profile || "compact", encoding ?? []]);
}

/** Posts to a route that answers a refusal as a problem under status 200. */
export async function question<T>(path: string, body: object, signal: AbortSignal | null = null): Promise<T> {
  const answer = await post<T & { problem?: { error: string; status: number } }>(path, body, signal);
  if (answer.problem) throw new Failure(answer.problem.error, answer.problem.status);
  return answer;
}

/** Asks the server about the current model. It goes by its key, unless the server has forgotten that. */
export async function ask<T>(path: string, extra: object = {}): Promise<T> {
  const { source, options } = currentModel();
  try {
    return await question<T>(path, { key: conversion.value.summary?.key, options, ...extra });
  } catch (error) {
    if (!(error instanceof Failure && error.status === 410)) throw error;
    return question<T>(path, { source, options, ...extra });
  }
}

/** Converts the source now, and again whenever it or the options change. */
export function followSource(): void {
  store.watch(["source", "options"], (state, previous) => {
    const typed = state.source !== previous.source;
    const reweighed = !typed && layersOf(state.options) === layersOf(previous.options);
    if (reweighed && conversion.value.status === "ready") return schedule(largePause);
    schedule(!typed ? 0 : conversion.value.summary?.large ? largePause : typingPause);
    conversion.value = { status: "busy", summary: conversion.value.summary };
  });
  void convert();
}

function schedule(pause: number): void {
  attempt.abort();
  clearTimeout(timer);
  timer = setTimeout(convert, pause);
}

async function convert(): Promise<void> {
  const { source, options } = store.state;
  if (source.trim() === "") {
    conversion.value = { status: "failed" };
    return;
  }
  attempt = new AbortController();
  const { signal } = attempt;
  const fail = (refusal: Remark | undefined) => {
    conversion.value = { status: "failed", summary: conversion.value.summary, refusal };
  };
  try {
    const { summary, refusal } = await question<Conversion>("/workbench/convert", { source, options }, signal);
    if (!summary) return fail(refusal);
    converted = { source, options };
    // New weights seldom change the sizes, and then nobody need be told.
    const ready: Conversion = { status: "ready", summary };
    if (JSON.stringify(ready) !== JSON.stringify(conversion.value)) conversion.value = ready;
  } catch (error) {
    if (signal.aborted) return;
    const passing = error instanceof Failure && error.passing;
    const badOptions = error instanceof Failure && error.status === 400;
    const message = passing ? `${messageOf(error)} Trying again…` : messageOf(error);
    fail({
      message,
      line: 0,
      from: 0,
      to: 0,
      ...(badOptions ? { cure: "options" } : {}),
    });
    if (passing) schedule(retryPause);
  }
}
