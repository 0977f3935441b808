import { debounce, element, find, onAction, swap } from "../ui/dom";
import { messageOf, request } from "../ui/http";
import { explainTerms } from "../ui/terms";
import { toast } from "../ui/toast";

const form = find<HTMLFormElement>("#builtin-form");
const call = find("#builtin-call");
const report = find("#builtin-report");
const path = new URL(form.action).pathname;

function fields(): URLSearchParams {
  return new URLSearchParams([...new FormData(form)].map(([name, value]) => [name, String(value)]));
}

/** The fields that the call on show was made from. They lag behind while a person types. */
let shown = fields();

const pending = new WeakMap<Element, AbortController>();

/** Fetches a fragment for a place on the page. Only the last one asked for arrives; the others give null. */
async function fetchFor(target: Element, route: string, query: URLSearchParams): Promise<string | null> {
  pending.get(target)?.abort();
  const controller = new AbortController();
  pending.set(target, controller);
  try {
    return await (await request(`${path}/${route}?${query}`, { signal: controller.signal })).text();
  } catch (error) {
    if (controller.signal.aborted) return null;
    report.replaceChildren();
    toast(messageOf(error));
    return null;
  }
}

function markProblem(): void {
  const name = document.querySelector<HTMLElement>("[data-problem]")?.dataset.problem;
  for (const input of form.querySelectorAll("input")) input.ariaInvalid = String(input.name === name);
}

async function convert(): Promise<void> {
  const query = fields();
  history.replaceState(null, "", `${path}?${query}`);
  const html = await fetchFor(call, "call", query);
  if (html === null) return;
  const answer = element("div", "");
  swap(answer, html);
  for (const old of document.querySelectorAll("[data-problem]")) old.remove();
  // A half-typed field leaves the last call on show, so that the page does not jump.
  call.inert = answer.querySelector("[data-problem]") !== null;
  (call.inert ? report : call).replaceChildren(...answer.childNodes);
  if (!call.inert) shown = query;
  markProblem();
}

async function showReport(route: string): Promise<void> {
  report.replaceChildren(element("p", "card muted", "Searching the bit strings…"));
  const html = await fetchFor(report, route, fields());
  if (html !== null) swap(report, html);
}

/** Asks what a board's bits cost, after one of the server's changes if any. */
async function judge(board: HTMLElement, then = ""): Promise<void> {
  const bits: number[] = [];
  for (const button of board.querySelectorAll<HTMLElement>("[data-bit]")) {
    bits[Number(button.dataset.bit)] = Number(button.ariaPressed === "true");
  }
  const query = new URLSearchParams(shown);
  query.set("profile", board.dataset.board ?? "");
  query.set("bits", bits.join(""));
  query.set("then", then);
  const html = await fetchFor(board, "bits", query);
  if (html === null) return;
  swap(board, html);
  find("#builtin-spoken").textContent = board.querySelector(".builtin-total")?.textContent ?? "";
}

function onBoard(action: string, act: (button: HTMLElement, board: HTMLElement) => void): void {
  onAction(call, action, (button) => {
    const board = button.closest<HTMLElement>("[data-board]");
    if (board) act(button, board);
  });
}

const convertSoon = debounce(150, convert);
form.addEventListener("input", () => {
  pending.get(report)?.abort();
  if (!call.inert) report.replaceChildren();
  convertSoon();
});
form.addEventListener("submit", (event) => {
  event.preventDefault();
  showReport("verify");
});
onAction(form, "as-printed", () => showReport("as-printed"));
onAction(form, "open-workbench", () => location.assign(`${path}/workbench?${fields()}`));
onBoard("change", (button, board) => judge(board, button.dataset.then));
onBoard("flip", (button, board) => {
  button.ariaPressed = String(button.ariaPressed !== "true");
  judge(board);
});
markProblem();
explainTerms();
