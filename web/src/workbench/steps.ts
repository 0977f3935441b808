import { store } from "../state/store";
import { find, formatNumber, isTaken, onAction } from "../ui/dom";
import { Failure, messageOf } from "../ui/http";
import { copy, toast } from "../ui/toast";
import { ask, conversion, conversionName, currentModel } from "./conversion";
import { fragment } from "./fragment";
import { Heatmap } from "./heatmap";
import { currentStep } from "./selection";
import type { Mount } from "./view";

const playPause = 1800;

// The variables stand at position 0, then come the constraints, and last the objective.
const lastPosition = () => (conversion.value.summary?.constraints ?? 0) + 1;

function position(): number {
  const step = currentStep();
  if (step === "objective") return lastPosition();
  return step.startsWith("constraint:") ? Number(step.slice("constraint:".length)) : 0;
}

function goTo(target: number): void {
  const key = target >= lastPosition() ? "objective" : `constraint:${target}`;
  store.set(target <= 0 ? { step: "variables", selection: "" } : { step: key, selection: key });
}

export const mountSteps: Mount = (panel) => {
  const question = () => ({ step: currentStep() });
  const head = fragment(find("#step-head", panel), "/workbench/step", question);
  const expansions = [...panel.querySelectorAll<HTMLElement>(".expansion")].map(expansion);
  const heatmap = new Heatmap(find("#step-heatmap", panel), { question, marks: ({ key }) => key !== currentStep() });
  const { showPosition, stop } = stepper(panel);
  outline(find("#outline", panel));

  const refresh = () => {
    showPosition();
    for (const update of [head, ...expansions, heatmap.refresh]) update();
  };
  store.watch(["step"], () => !panel.hidden && refresh());
  return { refresh, hide: stop };
};

function stepper(panel: HTMLElement): { showPosition(): void; stop(): void } {
  const slider = find<HTMLInputElement>("#step-slider", panel);
  const play = find('[data-action="play"]', panel);
  let timer = 0;

  const setPlaying = (playing: boolean) => {
    clearInterval(timer);
    play.ariaPressed = String(playing);
    find(".icon", play).className = `icon icon-${playing ? "pause" : "play"}`;
    if (playing) timer = setInterval(() => (position() < lastPosition() ? goTo(position() + 1) : stop()), playPause);
  };
  const stop = () => setPlaying(false);
  const move = (target: number) => {
    stop();
    goTo(target);
  };

  onAction(panel, "previous", () => move(position() - 1));
  onAction(panel, "next", () => move(position() + 1));
  onAction(panel, "play", () => {
    if (play.ariaPressed === "true") return stop();
    goTo(position() < lastPosition() ? position() + 1 : 0);
    setPlaying(true);
  });
  slider.addEventListener("input", () => move(slider.valueAsNumber));
  document.addEventListener("keydown", (event) => {
    // A presenter's clicker sends the page keys.
    const clicker = document.documentElement.classList.contains("presenting") ? { PageUp: -1, PageDown: 1 } : {};
    const by = ({ ArrowLeft: -1, ArrowRight: 1, ...clicker } as Record<string, number>)[event.key];
    if (!by || panel.hidden || isTaken(event)) return;
    event.preventDefault();
    move(position() + by);
  });

  const showPosition = () => {
    const [at, last] = [position(), lastPosition()];
    const text =
      at === 0 ? "Variables" : at === last ? "Objective" : `${formatNumber(at)} of ${formatNumber(last - 1)}`;
    Object.assign(slider, { max: last, valueAsNumber: at, ariaValueText: text });
    slider.style.setProperty("--filled", `${(100 * at) / last}%`);
    find("#step-position", panel).textContent = text;
    find('[data-action="previous"]', panel).ariaDisabled = String(at === 0);
    find('[data-action="next"]', panel).ariaDisabled = String(at === last);
  };
  return { showPosition, stop };
}

function outline(menu: HTMLElement): void {
  let around = 0;
  const fill = fragment(
    menu,
    "/workbench/outline",
    () => ({ position: around }),
    () => {
      const entries = [...menu.querySelectorAll<HTMLElement>("[data-step]")];
      for (const entry of entries) entry.ariaCurrent = entry.dataset.step === currentStep() ? "step" : null;
      (entries.find((entry) => entry.ariaCurrent) ?? entries[0])?.scrollIntoView({ block: "nearest" });
    },
  );
  const show = (target: number) => {
    around = target;
    fill();
  };
  menu.addEventListener("toggle", (event) => event.newState === "open" && show(position()));
  onAction(menu, "page", (button) => show(Number(button.dataset.position)));
  onAction(menu, "go", ({ dataset: { step = "" } }) =>
    store.set({ step, selection: step === "variables" ? "" : step }),
  );
}

/** One profile's card. It returns the function that brings it up to date. */
function expansion(card: HTMLElement): () => void {
  const { profile } = card.dataset;
  const body = find(".expansion-body", card);
  const offer = find(".empty", card);
  const latex = find('[data-action="latex"]', card);
  // The conversions for which the person asked for this side, and for which the server has refused it.
  let wanted = "";
  let refused = "";

  const question = () => ({
    step: currentStep(),
    options: { profile, encoding: currentModel().options.encoding ?? [] },
  });
  const fill = fragment(body, "/workbench/expansion", question, (error) => {
    if (error instanceof Failure && [413, 422].includes(error.status) && !card.classList.contains("active"))
      refused = conversionName();
    latex.hidden = error !== undefined || currentStep() === "variables";
  });
  const update = () => {
    const active = profile === (currentModel().options.profile ?? "compact");
    const waits = !active && conversion.value.summary?.large === true && wanted !== conversionName();
    card.classList.toggle("active", active);
    offer.hidden = !waits;
    body.hidden = waits;
    if (waits) latex.hidden = true;
    else if (refused !== conversionName()) fill();
  };

  onAction(card, "compare", () => {
    wanted = conversionName();
    update();
  });
  onAction(card, "latex", () =>
    ask<{ text: string }>("/workbench/latex", question()).then(
      ({ text }) => copy(text, "LaTeX"),
      (error) => toast(messageOf(error)),
    ),
  );
  return update;
}
