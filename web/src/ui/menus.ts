import { closest, find } from "./dom";
import { rem } from "./theme";

const margin = 8;

/** Puts each popover menu under its button, and closes it once an entry is chosen. */
export function anchorMenus(): void {
  for (const menu of document.querySelectorAll<HTMLElement>(".menu")) {
    menu.addEventListener("beforetoggle", () => {
      const button = find(`[popovertarget="${menu.id}"]`).getBoundingClientRect();
      const width = Math.min(23 * rem(), innerWidth - 2 * margin);
      menu.style.width = `${width}px`;
      menu.style.left = `${Math.max(margin, Math.min(button.right, innerWidth - margin) - width)}px`;
      menu.style.top = `${button.bottom + margin / 2}px`;
      menu.style.maxHeight = `${innerHeight - button.bottom - 2 * margin}px`;
    });
    menu.addEventListener("click", (event) => closest(event, ".menu > :is(button, a)") && menu.hidePopover());
  }
}
