import { Chart, type ChartOptions, type Describe, type Point } from "../ui/chart";
import { find } from "../ui/dom";
import type { Blank } from "./messages";
import { measure, tick } from "./numbers";

/** Where a point is drawn and, if the axis bends it, its true value. */
export type Spot = [x: number, y: number, value?: number];

/** What a script adds to the server's chart. */
export interface Filling {
  /** The points of the series of some id, or undefined to leave it as it is. */
  points?(id: string): Spot[] | undefined;
  /** Where the upright line of the weight in use stands. */
  now?: number | undefined;
  more?: object[];
  xAxis?: object;
  yAxis?: object;
}

const levelLabels: Record<string, object> = {
  now: { distance: 4 },
  crossing: { rotate: 0, align: "left", verticalAlign: "bottom", offset: [0, -6] },
};

/** Describes the points above one x. Lines of one name, such as the replicas, show as a range. */
export function describeSpots(xName: string, unit = ""): Describe {
  const spotOf = (point: Point) => point.value as Spot;
  return (points) => {
    const lines = [...Map.groupBy(points, ({ seriesName }) => seriesName)].map(([name, alike]) => {
      const values = alike.map(spotOf).map(([, y, value]) => value ?? y);
      const ends = new Set([Math.min(...values), Math.max(...values)].map(measure));
      return `${name}: ${[...ends].join(" to ")}${unit}`;
    });
    return points[0] ? [`${xName} ${measure(spotOf(points[0])[0])}`, ...lines] : [];
  };
}

/** A line chart that the server has laid out, and whose points come later. */
export class Figure {
  readonly element: HTMLElement;
  readonly chart: Chart;

  constructor(id: string, describe: Describe) {
    this.element = find(`#${id}`);
    this.chart = new Chart(this.element, describe);
  }

  draw(blank: Blank, filling: Filling = {}): Promise<void> {
    const axis = ([given]: [object], more: object = {}) => ({ axisLabel: { formatter: tick }, ...given, ...more });
    const series = blank.series.map(({ markLine, ...line }) => {
      const data = filling.points?.(line.id);
      const moved = line.id === "now" && filling.now !== undefined && { data: [{ name: "now", xAxis: filling.now }] };
      // go-echarts cannot keep the label of an upright line level.
      const marker = markLine && { ...markLine, ...moved, label: { ...markLine.label, ...levelLabels[line.id] } };
      return { ...line, ...(data && { data }), ...(marker && { markLine: marker }) };
    });
    const options: ChartOptions = {
      ...blank,
      xAxis: axis(blank.xAxis, filling.xAxis),
      yAxis: axis(blank.yAxis, filling.yAxis),
      series: [...series, ...(filling.more ?? [])],
    };
    return this.chart.draw(options);
  }
}
