import { element } from "./dom";

let shown: HTMLElement | undefined;

/** Says something in passing, for about as long as it takes to read. */
export function toast(message: string): void {
  shown?.remove();
  const note = element("div", "toast", message);
  note.popover = "manual";
  note.role = "status";
  (document.querySelector("dialog[open]") ?? document.body).append(note);
  note.showPopover();
  shown = note;
  setTimeout(() => note.remove(), 2000 + 50 * message.length);
}

/** Copies text and says so. */
export async function copy(text: string, what: string): Promise<void> {
  try {
    await navigator.clipboard.writeText(text);
  } catch {
    // A campus server on plain HTTP has no clipboard API.
    if (!copyBySelection(text)) return toast("The browser would not copy. Select the text and copy it yourself.");
  }
  toast(`${what} copied`);
}

function copyBySelection(text: string): boolean {
  const focused = document.activeElement;
  const area = element("textarea", "visually-hidden", text);
  (document.querySelector("dialog[open]") ?? document.body).append(area);
  area.select();
  const copied = document.execCommand("copy");
  area.remove();
  if (focused instanceof HTMLElement) focused.focus();
  return copied;
}
