import { closest } from "./dom";

/** A role="tablist" whose tabs carry data-tab. Arrow keys move along it. */
export class Tabs {
  private readonly tabs: HTMLElement[];

  constructor(list: HTMLElement, choose: (name: string) => void) {
    this.tabs = [...list.querySelectorAll<HTMLElement>("[data-tab]")];
    list.addEventListener("click", (event) => {
      const name = closest(event, "[data-tab]")?.dataset.tab;
      if (name) choose(name);
    });
    list.addEventListener("keydown", (event) => {
      const shown = this.tabs.filter((tab) => tab.checkVisibility());
      const at = shown.indexOf(event.target as HTMLElement);
      const target = { ArrowLeft: at - 1, ArrowRight: at + 1, Home: 0, End: -1 }[event.key];
      if (target === undefined || event.altKey) return;
      event.preventDefault();
      const tab = shown.at(target % shown.length);
      tab?.focus();
      tab?.click();
    });
  }

  mark(name: string): void {
    for (const tab of this.tabs) {
      tab.ariaSelected = String(tab.dataset.tab === name);
      tab.tabIndex = tab.dataset.tab === name ? 0 : -1;
    }
  }
}
