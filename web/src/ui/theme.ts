import { element } from "./dom";

const dark = matchMedia("(prefers-color-scheme: dark)");
const resolved = new Map<string, string>();
dark.addEventListener("change", () => resolved.clear());

/** Calls back when the colours or the size of the type have changed. */
export function onThemeChange(redraw: () => void): void {
  dark.addEventListener("change", redraw);
  new MutationObserver(redraw).observe(document.documentElement, { attributeFilter: ["class"] });
}

/** The colour that a token such as "var(--ok)" has now, for drawing on a canvas. */
export function colour(token: string): string {
  let value = resolved.get(token);
  if (!value) {
    const probe = document.body.appendChild(element("span", ""));
    probe.style.color = token;
    value = getComputedStyle(probe).color;
    probe.remove();
    resolved.set(token, value);
  }
  return value;
}

/** The pixels in one rem, which presentation mode raises. */
export function rem(): number {
  return Number.parseFloat(getComputedStyle(document.documentElement).fontSize);
}

/** Copies chart options with each token under a key that ends in "color" resolved. Labels and data stay as they are. */
export function withColours(value: unknown, key = ""): unknown {
  if (typeof value === "string") return /color$/i.test(key) && value.startsWith("var(--") ? colour(value) : value;
  if (Array.isArray(value)) return value.map((item) => withColours(item, key));
  if (typeof value !== "object" || value === null || Object.getPrototypeOf(value) !== Object.prototype) return value;
  return Object.fromEntries(Object.entries(value).map(([name, item]) => [name, withColours(item, name)]));
}

/** The ECharts theme of the design tokens. */
export function chartTheme(): object {
  const text = { color: "var(--muted)", fontSize: 0.72 * rem() };
  const axis = (grid: boolean) => ({
    axisLine: { lineStyle: { color: "var(--line-strong)" } },
    axisTick: { show: false },
    axisLabel: { ...text, hideOverlap: true },
    nameTextStyle: text,
    splitLine: { show: grid, lineStyle: { color: "var(--line)" } },
  });
  return withColours({
    color: Array.from({ length: 8 }, (_, k) => `var(--series-${k + 1})`),
    textStyle: { ...text, fontFamily: getComputedStyle(document.body).fontFamily },
    categoryAxis: axis(false),
    valueAxis: axis(true),
    logAxis: axis(true),
    grid: { left: 8, right: 16, top: 2.25 * rem(), bottom: 8 },
    legend: { top: 0, right: 0, left: "auto", bottom: "auto", textStyle: text, itemWidth: 14, itemHeight: 8 },
    markLine: { label: text },
    markArea: { label: text },
    tooltip: {
      backgroundColor: "var(--surface)",
      borderColor: "var(--line-strong)",
      textStyle: { color: "var(--text)", fontSize: 0.8 * rem() },
      axisPointer: { lineStyle: { color: "var(--line-strong)" } },
    },
  }) as object;
}
