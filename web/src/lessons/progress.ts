const key = "quboscope:tasks";

/** The addresses of the parts whose task was done in this browser. */
function doneTasks(): string[] {
  try {
    return localStorage.getItem(key)?.split(" ") ?? [];
  } catch {
    return []; // the browser blocks storage
  }
}

function keep(paths: string[]): void {
  try {
    localStorage.setItem(key, paths.join(" "));
  } catch {
    // The lessons work without ticks.
  }
  showTicks();
}

export function tick(path: string): void {
  keep([...new Set([...doneTasks(), path])]);
}

export function clearTicks(): void {
  keep([]);
}

/** Marks each link to a part that is done, and returns the links to the others. */
export function showTicks(): HTMLAnchorElement[] {
  const done = doneTasks();
  return [...document.querySelectorAll<HTMLAnchorElement>("a[data-task]")].filter((link) => {
    const ticked = link.classList.toggle("ticked", done.includes(link.dataset.task ?? ""));
    link.ariaDescription = ticked ? "done" : null;
    return !ticked;
  });
}
