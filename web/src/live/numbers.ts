const precise = new Intl.NumberFormat("en-US", {
  maximumSignificantDigits: 4,
  maximumFractionDigits: 0,
  roundingPriority: "morePrecision",
} as Intl.NumberFormatOptions);
const compact = new Intl.NumberFormat("en-US", { notation: "compact", maximumSignificantDigits: 4 });

/** Writes a measurement: every whole digit, and decimals up to four digits in all. */
export function measure(value: number): string {
  return precise.format(value).replace("-", "−");
}

/** Writes a number for an axis, where there is little room. */
export function tick(value: number): string {
  const size = Math.abs(value);
  if (size >= 1e15 || (size > 0 && size < 1e-4)) return value.toExponential(0).replaceAll("-", "−");
  return size >= 1e6 ? compact.format(value).replace("-", "−") : measure(value);
}

export function duration(seconds: number): string {
  return seconds < 1 ? `${Number((1000 * seconds).toPrecision(2))} ms` : `${seconds.toFixed(1)} s`;
}

export function percentOf(part: number, whole: number): number {
  return (100 * part) / Math.max(whole, 1);
}
