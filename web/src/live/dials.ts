import { withPair } from "../state/state";
import { store } from "../state/store";
import { closest, element, find, onAction, swap } from "../ui/dom";
import { messageOf } from "../ui/http";
import { ask } from "../workbench/conversion";

/** A slider this close to a mark, as a share of its length, takes the mark's weight. */
const snap = 0.008;

const sliderOf = (dial: Element) => find<HTMLInputElement>('input[type="range"]', dial);
const fieldOf = (dial: Element) => find<HTMLInputElement>(".dial-field", dial);
const dialsIn = (root: Element) => [...root.querySelectorAll<HTMLElement>(".dial")];

/** Sets the weight of a group or a constraint, or with "" takes it back. */
export function setWeight(target: string, value: string): void {
  const { weight: before, ...others } = store.state.options;
  const weight = withPair(before, target, value);
  store.set({ options: weight.length > 0 ? { ...others, weight } : others });
}

/** The round weight at a slider's place. It has few decimals, since each multiplies the whole matrix by ten. */
function weightAt(dial: HTMLElement): string {
  const { valueAsNumber: position, min, max } = sliderOf(dial);
  const near = [...dial.querySelectorAll<HTMLElement>(".dial-mark")].find(
    ({ dataset }) => Math.abs(Math.log10(Number(dataset.weight)) - position) < snap * (Number(max) - Number(min)),
  );
  return near?.dataset.weight ?? String(Number((10 ** position).toPrecision(position < 0 ? 1 : 2)));
}

function showProblem(dial: Element, message: string): void {
  find(".dial-problem", dial).textContent = message;
  fieldOf(dial).ariaInvalid = message ? "true" : null;
}

/** The sliders and fields of the weights. */
export class Dials {
  /** The field that holds text which has not been taken as a weight. */
  private typing: HTMLInputElement | undefined;

  /** touched is told the group of each dial that is moved. */
  constructor(
    private readonly list: HTMLElement,
    private readonly touched: (group: string) => void,
  ) {
    const onDial = (type: string, act: (dial: HTMLElement, input: EventTarget | null) => void) =>
      list.addEventListener(type, (event) => {
        const dial = closest(event, ".dial");
        if (dial) act(dial, event.target);
      });
    onDial("input", (dial, input) => {
      if (input === sliderOf(dial)) this.take(dial, weightAt(dial));
      else this.typing = fieldOf(dial);
    });
    onDial("change", (dial, input) => input === fieldOf(dial) && this.check(dial));
    onDial("focusout", (dial) => {
      // Text that was typed and put back as it was brings no change.
      if (this.typing === fieldOf(dial) && this.typing.value === sliderOf(dial).ariaValueText) this.forgetTyping();
    });
    onAction(list, "take-weight", (mark) => this.take(mark.closest(".dial") ?? list, mark.dataset.weight ?? ""));
    onAction(list, "drop-weight", (button) => {
      setWeight(button.closest<HTMLElement>(".dial")?.dataset.target ?? "", "");
      find("#weights-line").focus();
    });
  }

  /** Shows the server's dials. If a weight has changed since they were asked for, the inputs stay as they are. */
  show(html: string, current: boolean): void {
    const fresh = element("div", "");
    fresh.innerHTML = html;
    const targets = (root: Element) => JSON.stringify(dialsIn(root).map(({ dataset }) => dataset.target));
    if (targets(fresh) !== targets(this.list)) {
      swap(this.list, html);
      return;
    }
    const next = dialsIn(fresh);
    dialsIn(this.list).forEach((dial, k) => {
      this.update(dial, next[k] ?? dial, current);
    });
  }

  /** Moves the inputs to weights that are only being tried. */
  preview(weights: [group: string, weight: string][]): void {
    const tried = new Map(weights);
    for (const dial of dialsIn(this.list)) {
      const weight = tried.get(dial.dataset.target ?? "");
      if (weight) [fieldOf(dial).value, sliderOf(dial).valueAsNumber] = [weight, Math.log10(Number(weight))];
    }
  }

  /** Drops what was typed and refused. */
  forgetTyping(): void {
    this.typing = undefined;
    for (const dial of dialsIn(this.list)) showProblem(dial, "");
  }

  private update(dial: HTMLElement, fresh: HTMLElement, current: boolean): void {
    const [slider, field, weight] = [sliderOf(dial), fieldOf(dial), fieldOf(fresh).value];
    // A slider in someone's hand keeps its place and its scale.
    const held = !current || (slider === document.activeElement && weightAt(dial) === weight);
    const rescaled = slider.min !== sliderOf(fresh).min || slider.max !== sliderOf(fresh).max;
    for (const part of held && rescaled ? ["head", "facts"] : ["head", "facts", "marks"]) {
      const [shown, wanted] = [dial, fresh].map((root) => find(`[data-part="${part}"]`, root));
      if (shown && wanted && shown.innerHTML !== wanted.innerHTML) swap(shown, wanted.innerHTML);
    }
    if (!held) for (const name of ["min", "max", "value"] as const) slider[name] = sliderOf(fresh)[name];
    if (current && field !== this.typing) slider.ariaValueText = field.value = weight;
  }

  private take(dial: HTMLElement, weight: string): void {
    this.forgetTyping();
    sliderOf(dial).ariaValueText = fieldOf(dial).value = weight;
    this.touched(dial.dataset.group ?? "");
    setWeight(dial.dataset.target ?? "", weight);
  }

  /** A weight that the server would refuse never enters the state, where it would stop every view. */
  private async check(dial: HTMLElement): Promise<void> {
    const typed = fieldOf(dial).value;
    try {
      const { weight } = await ask<{ weight: string }>("/live/weight", { target: dial.dataset.target, weight: typed });
      if (fieldOf(dial).value === typed) this.take(dial, weight);
    } catch (error) {
      showProblem(dial, messageOf(error));
    }
  }
}
