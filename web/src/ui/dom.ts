/** Finds an element that the page's template is known to hold. */
export function find<T extends Element = HTMLElement>(selector: string, root: ParentNode = document): T {
  const found = root.querySelector<T>(selector);
  if (!found) throw new Error(`the page has no ${selector}`);
  return found;
}

/** Makes an element. Strings among the children stay text. */
export function element<K extends keyof HTMLElementTagNameMap>(
  tag: K,
  className: string,
  ...children: (Node | string)[]
): HTMLElementTagNameMap[K] {
  const made = document.createElement(tag);
  made.className = className;
  made.append(...children);
  return made;
}

/** The nearest element around an event's target that matches. */
export function closest<T extends Element = HTMLElement>(event: Event, selector: string): T | null {
  return event.target instanceof Element ? event.target.closest<T>(selector) : null;
}

/** Calls back on a click on any data-action="name" under the root, now or swapped in later. */
export function onAction(root: ParentNode, name: string, act: (button: HTMLElement) => void): void {
  root.addEventListener("click", (event) => {
    const button = closest(event, `[data-action="${name}"]`);
    if (button) act(button);
  });
}

/** Puts in HTML that our templates rendered, and keeps the focus on the element of the same id. */
export function swap(target: Element, html: string): void {
  const focused = target.contains(document.activeElement) ? document.activeElement?.id : undefined;
  target.innerHTML = html;
  if (focused) document.getElementById(focused)?.focus({ preventScroll: true });
}

/** Reads a templ.JSONScript. */
export function embedded<T>(id: string): T {
  return JSON.parse(find(`#${id}`).textContent ?? "");
}

/** Hands a file to the person. */
export function saveFile(name: string, content: Blob): void {
  const link = element("a", "");
  link.href = URL.createObjectURL(content);
  link.download = name;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

/** Runs work once the calls have paused for some milliseconds. */
export function debounce(milliseconds: number, work: () => void): () => void {
  let timer = 0;
  return () => {
    clearTimeout(timer);
    timer = setTimeout(work, milliseconds);
  };
}

/** Keeps a group of radio buttons and a value in step. It returns the function that shows a value. */
export function radios(name: string, choose: (value: string) => void): (value: string) => void {
  const buttons = [...document.querySelectorAll<HTMLInputElement>(`input[type="radio"][name="${name}"]`)];
  for (const button of buttons) button.addEventListener("change", () => choose(button.value));
  return (value) => {
    for (const button of buttons) button.checked = button.value === value;
  };
}

/** Whether a key press belongs to a field, a dialog or a shortcut of the browser's. */
export function isTaken(event: KeyboardEvent): boolean {
  const owner = closest(event, "input, select, textarea, [contenteditable], dialog, :popover-open");
  return owner !== null || event.defaultPrevented || event.altKey || event.ctrlKey || event.metaKey;
}

/** Writes a whole number as the server does. */
export function formatNumber(n: number): string {
  return n.toLocaleString("en-US");
}
