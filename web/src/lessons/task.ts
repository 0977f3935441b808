import { fromStored, version } from "../state/state";
import { store } from "../state/store";
import { embedded, find, onAction, swap } from "../ui/dom";
import { coalesce, messageOf } from "../ui/http";
import { ask, conversion } from "../workbench/conversion";
import { showTicks, tick } from "./progress";

/** What the server says of the part. */
interface Lesson {
  path: string;
  /** The names of the bits that are set at first. */
  bits: string[];
}

interface Verdict {
  done: boolean;
  message: string;
  board?: string;
}

/** Has the server check the part's task: on each change, or if it asks for a number, when that is given. */
export function followTask(): void {
  const lesson = embedded<Lesson>("lesson");
  const form = document.querySelector("#task-form");
  const field = document.querySelector<HTMLInputElement>("#task-field");
  let bits = new Set(lesson.bits);
  /** Counts the student's moves. Before the first, there is nothing to find fault with. */
  let moves = 0;

  const check = coalesce(async () => {
    if (conversion.value.status === "failed")
      return say(false, "The model does not convert. See the note under the editor.");
    if (conversion.value.status === "busy" && !form) return;
    const asked = moves;
    try {
      const attempt = { bits: [...bits], answer: field?.value, samples: store.state.samples?.text };
      const verdict = await ask<Verdict>(lesson.path, attempt);
      if (asked !== moves && !form) return;
      if (verdict.board) swap(find("#board"), verdict.board);
      if (verdict.done) tick(lesson.path);
      say(verdict.done, moves > 0 ? verdict.message : "");
    } catch (error) {
      say(false, messageOf(error));
    }
  });
  const move = () => {
    moves++;
    if (!form) check();
  };

  onAction(document, "flip", (button) => {
    const name = button.getAttribute("value") ?? "";
    if (!bits.delete(name)) bits.add(name);
    button.ariaPressed = String(bits.has(name));
    move();
  });
  onAction(document, "start-again", () => {
    const { shared, state } = embedded<{ shared: object; state: object }>("start");
    store.set(fromStored({ quboscope: version, ...shared, ...state }));
    [bits, moves] = [new Set(lesson.bits), 0];
    if (field) field.value = "";
    for (const id of ["#task-hint", "#task-answer"]) find<HTMLDetailsElement>(id).open = false;
    say(false, "");
    if (!form) check();
  });
  form?.addEventListener("submit", (event) => {
    event.preventDefault();
    moves++;
    check();
  });
  store.watch(["source", "options", "samples"], move);
  conversion.watch(() => form || check());
  if (!form) check();
  showTicks();
}

function say(done: boolean, message: string): void {
  const task = find("#task");
  const news = done && task.dataset.done !== "true";
  task.dataset.done = String(done);
  find("#task-status").textContent = done ? "That’s it!" : message;
  if (!news) return;
  find<HTMLDetailsElement>("#task-hint").open = false;
  find<HTMLDetailsElement>("#task-answer").open = true;
  find("#lesson-next").classList.add("primary");
  // On a phone the whole page would scroll, away from the editor or the view in use.
  const guide = find(".guide");
  guide.scrollTop = guide.scrollHeight;
}
