import { withPair } from "../state/state";
import { store } from "../state/store";
import { find, onAction } from "../ui/dom";
import { Failure, messageOf } from "../ui/http";
import { startRun } from "./runner";
import { lengthenReads } from "./settings";

/** Shows a message in a problem notice, or with "" hides that. */
export function complain(notice: HTMLElement, message: string): void {
  find("p", notice).textContent = message;
  notice.hidden = message === "";
}

const retryPause = 2000;

/** Shows why a question failed, and asks again if that may pass by itself. */
export function complainOf(notice: HTMLElement, error: unknown, askAgain: () => void): void {
  const passing = error instanceof Failure && error.passing;
  complain(notice, passing ? `${messageOf(error)} Trying again…` : messageOf(error));
  if (passing && !notice.dataset.retrying) {
    notice.dataset.retrying = "true";
    setTimeout(() => {
      delete notice.dataset.retrying;
      askAgain();
    }, retryPause);
  }
}

/** Replaces all weights by these, or by the proven ones if there are none. */
export function replaceWeights(weights: [group: string, weight: string][]): void {
  const { weights: _mode, weight: _own, ...layers } = store.state.options;
  const weight = weights.reduce<string[]>((list, [group, value]) => withPair(list, group, value), []);
  store.set({ options: weight.length > 0 ? { ...layers, weight } : layers });
}

/** Makes the cure button of any verdict in a panel work. The button goes with its verdict, so another takes the focus. */
export function offerCures(panel: HTMLElement, runButton: HTMLElement): void {
  onAction(panel, "cure", (button) => {
    const cure: { weight?: Record<string, string>; sweeps?: number } = JSON.parse(button.dataset.cure ?? "{}");
    if (cure.weight) replaceWeights(Object.entries(cure.weight));
    if (cure.sweeps) lengthenReads(cure.sweeps);
    runButton.focus();
    startRun();
  });
}
