import type { Options } from "../state/state";
import { formatNumber } from "../ui/dom";
import { Failure, post } from "../ui/http";
import { conversion, currentModel } from "../workbench/conversion";
import type { Stage } from "./messages";

/** What an order tells its owner on the way to its result. */
export interface Listener<Frame> {
  accepted?(stage: Stage): void;
  /** Says in a sentence why nothing is happening yet. */
  waiting(why: string): void;
  /** It comes again if the order had to start afresh, and the earlier frames are void then. */
  started?(): void;
  frame?(frame: Frame): void;
}

interface Message {
  id: number;
  type: string;
  place?: number;
  data?: unknown;
  problem?: { error: string; status: number };
}

/** The model that an order is for, whatever the editor holds later. */
export interface Model {
  key: string;
  source: string;
  options: Options;
}

export function modelOnShow(): Model {
  return { key: conversion.value.summary?.key ?? "", ...currentModel() };
}

const [firstRetry, slowestRetry] = [400, 6000];
const expired = 410;
const tryAgainLater = 1013;

const orders = new Map<number, Order<never, unknown>>();
let socket: WebSocket | undefined;
let retry = firstRetry;
let retryTimer = 0;
let lastID = 0;

/** Opens the socket unless it is open. A lost one is opened again for as long as an order needs it. */
export function connect(): void {
  if (socket) return;
  clearTimeout(retryTimer);
  socket = new WebSocket(`${location.origin.replace(/^http/, "ws")}/api/v1/live`);
  socket.addEventListener("open", () => {
    for (const order of orders.values()) order.place();
  });
  socket.addEventListener("message", (event) => {
    retry = firstRetry;
    const message: Message = JSON.parse(event.data);
    orders.get(message.id)?.receive(message);
  });
  socket.addEventListener("close", ({ code, reason }) => {
    socket = undefined;
    const why = code === tryAgainLater ? `No room just now: ${reason}` : "The server cannot be reached";
    for (const order of orders.values()) order.lose(`${why}. Reconnecting…`);
    if (orders.size === 0) return;
    // A class that lost its server should not all come back in the same moment.
    retryTimer = setTimeout(connect, retry * (0.5 + Math.random()));
    retry = Math.min(2 * retry, slowestRetry);
  });
}

function send(command: object): boolean {
  const open = socket?.readyState === WebSocket.OPEN;
  if (open) socket?.send(JSON.stringify(command));
  return open;
}

/** A run, a sweep or a tuning on the server. Its seed fixes its result, so after a lost connection it just starts again. */
export class Order<Frame, Result> {
  /** It is undefined if the order was cancelled, or stopped before it had one. */
  readonly result: Promise<Result | undefined>;

  private readonly id = ++lastID;
  private resolve: (result: unknown) => void = () => {};
  private reject: (error: unknown) => void = () => {};
  private wish: "resume" | "pause" | "stop" = "resume";
  private sourceSent = false;

  constructor(
    private readonly model: Model,
    private readonly command: { type: "anneal" | "sweep" | "tune"; [field: string]: unknown },
    private readonly listener: Listener<Frame>,
  ) {
    this.result = new Promise<Result | undefined>((resolve, reject) => {
      [this.resolve, this.reject] = [(result) => resolve(result as Result), reject];
    }).finally(() => orders.delete(this.id));
    orders.set(this.id, this);
    connect();
    this.place();
  }

  pause(paused: boolean): void {
    this.tell(paused ? "pause" : "resume");
  }

  /** Ends it early, with what it has. */
  stop(): void {
    if (!this.tell("stop")) this.cancel();
  }

  cancel(): void {
    if (orders.delete(this.id)) send({ id: this.id, type: "cancel" });
    this.resolve(undefined);
  }

  place(): void {
    const { key, options } = this.model;
    if (orders.has(this.id) && send({ ...this.command, id: this.id, key, options }) && this.wish !== "resume") {
      this.tell(this.wish);
    }
  }

  lose(why: string): void {
    this.sourceSent = false;
    if (this.wish === "stop") this.cancel();
    else this.listener.waiting(why);
  }

  receive({ type, place = 0, data, problem }: Message): void {
    if (type === "accepted") this.listener.accepted?.(data as Stage);
    else if (type === "queued") this.listener.waiting(placeInLine(place));
    else if (type === "no-worker") this.listener.waiting("No worker is running. This starts as soon as one is there.");
    else if (type === "started") this.listener.started?.();
    else if (type === "frame") this.listener.frame?.(data as Frame);
    else if (type === "done") this.resolve(data);
    else if (problem?.status === expired && !this.sourceSent) this.sendSource();
    else if (problem) this.reject(new Failure(problem.error, problem.status));
  }

  /** A model may be too large for a message, so one that the server has forgotten goes by a request. */
  private sendSource(): void {
    this.sourceSent = true;
    const asking = socket;
    // A new socket places the order by itself.
    const placeAgain = () => socket === asking && this.place();
    post("/live/key", { source: this.model.source }).then(placeAgain, placeAgain);
  }

  private tell(wish: typeof this.wish): boolean {
    this.wish = wish;
    return send({ id: this.id, type: wish });
  }
}

function placeInLine(place: number): string {
  return place === 1 ? "Waiting for a turn: next in line" : `Waiting for a turn: number ${formatNumber(place)} in line`;
}
