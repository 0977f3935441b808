import { closest, element } from "./dom";

const margin = 8;

/** Shows the definition of each glossary term on hover or focus. Every page calls this once. */
export function explainTerms(): void {
  const tip = element("div", "tip");
  tip.popover = "manual";
  tip.ariaHidden = "true"; // the term's own description is what a screen reader speaks
  document.body.append(tip);

  const follow = (event: Event) => {
    if (event.target === tip) return;
    const term = closest(event, ".term");
    tip.togglePopover(term !== null);
    if (!term) return;
    tip.textContent = term.getAttribute("aria-description");
    place(tip, term.getBoundingClientRect());
  };
  document.addEventListener("pointerover", follow);
  document.addEventListener("focusin", follow);
  document.addEventListener("keydown", (event) => event.key === "Escape" && tip.togglePopover(false));
  document.addEventListener("wheel", () => tip.togglePopover(false), { passive: true });
}

function place(tip: HTMLElement, term: DOMRect): void {
  tip.style.left = "0";
  const { width, height } = tip.getBoundingClientRect();
  const fitsBelow = term.bottom + height + 2 * margin < innerHeight;
  tip.style.left = `${Math.max(margin, Math.min(term.left, innerWidth - width - margin))}px`;
  tip.style.top = `${fitsBelow ? term.bottom + 2 : term.top - height - 2}px`;
}
