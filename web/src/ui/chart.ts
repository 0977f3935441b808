import type { EChartsType, init } from "echarts/core";
import { element, find, onAction, saveFile } from "./dom";
import { chartTheme, colour, onThemeChange, withColours } from "./theme";

/** ECharts options, as package chart makes them. A colour may be a token: "var(--ok)". */
export type ChartOptions = Record<string, unknown>;

/** What ECharts tells a tooltip of one point. */
export interface Point {
  seriesName: string;
  seriesIndex: number;
  dataIndex: number;
  name: string;
  value: unknown;
  axisValueLabel?: string;
}

/** Gives a tooltip's lines. They are shown as text, whatever they hold. */
export type Describe = (points: Point[]) => string[];

const describeValues: Describe = (points) => [
  points[0]?.axisValueLabel ?? points[0]?.name ?? "",
  ...points.map(({ seriesName, value }) => `${seriesName}: ${Array.isArray(value) ? value.at(-1) : value}`),
];

/** Draws in a ui.Chart figure. It follows the theme and its own size, and saves as PNG. */
export class Chart {
  readonly canvas: HTMLElement;
  private instance: Promise<EChartsType> | undefined;
  private options: ChartOptions = {};

  constructor(
    private readonly figure: HTMLElement,
    private readonly describe: Describe = describeValues,
    private readonly load: () => Promise<{ init: typeof init }> = () => import("./echarts-graphs"),
  ) {
    this.canvas = find(".chart-canvas", figure);
    onAction(figure, "save-chart", () => this.save());
  }

  /** Replaces the chart. Calls that come faster than it can draw show only the last. */
  async draw(options: ChartOptions): Promise<void> {
    this.options = options;
    const chart = await this.echarts();
    if (options !== this.options) return;
    chart.setOption(this.prepare(options), { notMerge: true });
    this.figure.dataset.drawn = "";
  }

  /** The ECharts instance, for its events and coordinates. */
  echarts(): Promise<EChartsType> {
    this.instance ??= this.start();
    return this.instance;
  }

  private async start(): Promise<EChartsType> {
    // A canvas does not redraw its text when a font arrives.
    const [library] = await Promise.all([this.load(), document.fonts.ready]);
    const chart = library.init(this.canvas, chartTheme(), this.size());
    new ResizeObserver(() => this.canvas.clientWidth > 0 && chart.resize(this.size())).observe(this.canvas);
    onThemeChange(() => {
      chart.setTheme(chartTheme());
      void this.draw(this.options);
    });
    return chart;
  }

  /** A hidden chart has no size, which ECharts cannot draw in. */
  private size(): { width: number; height: number } {
    return { width: this.canvas.clientWidth || 400, height: this.canvas.clientHeight || 240 };
  }

  private prepare(options: ChartOptions): ChartOptions {
    // ECharts' own tooltips are HTML with inline styles, which our Content-Security-Policy forbids.
    const formatter = (points: Point | Point[]) =>
      element("div", "", ...this.describe([points].flat()).map((line) => element("div", "", line)));
    const tooltip = options.tooltip ? { tooltip: { ...options.tooltip, confine: true, formatter } } : {};
    return withColours({ animation: false, ...options, ...tooltip }) as ChartOptions;
  }

  private async save(): Promise<void> {
    const picture = (await this.echarts()).renderToCanvas({ pixelRatio: 2, backgroundColor: colour("var(--surface)") });
    for (const overlay of this.canvas.querySelectorAll<HTMLCanvasElement>(":scope > canvas")) {
      const pen = picture.getContext("2d");
      pen?.resetTransform();
      pen?.drawImage(overlay, 0, 0, picture.width, picture.height);
    }
    const title = find(".chart-title", this.figure).textContent ?? "chart";
    picture.toBlob((png) => png && saveFile(`${title.toLowerCase().replace(/\W+/g, "-")}.png`, png));
  }
}
