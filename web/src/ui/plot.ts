import type { Region } from "../state/state";
import { Chart, type ChartOptions } from "./chart";
import { element, find } from "./dom";
import { colour, onThemeChange, rem } from "./theme";

interface Axis {
  names: string[];
  borders: number[];
}

/** A heatmap as the server's package heatmap draws it. */
export interface Picture {
  grid: Region & { block: number; side: number };
  bits: number;
  rows: Axis;
  columns: Axis;
  options: ChartOptions & {
    xAxis: [{ data?: string[] }];
    yAxis: [{ data?: string[] }];
    visualMap: { text: string[] };
    series: { data?: { value: [column: number, row: number, shade: number, coefficient: string] }[] }[];
  };
}

/** A place in the matrix, in bits. */
export interface Place {
  row: number;
  column: number;
}

/** Bits whose rows and columns are to be shaded, and cells to be outlined. */
export interface Marks {
  bits: number[];
  cells: [number, number][];
}

/** Below this width, in rem, there is no room for names along the axes. */
const narrowest = 19;
/** The angle, in degrees, of column names that do not fit upright. */
const slant = 60;

/** The places of those names that stand some cells apart. */
function spaced(names: string[], gap: number): Set<number> {
  const kept = new Set<number>();
  let free = 0;
  names.forEach((name, at) => {
    if (name === "" || at < free) return;
    kept.add(at);
    free = at + gap;
  });
  return kept;
}

/** Draws pictures in a ui.Heatmap, with marks above them, and says what the pointer is on. */
export class Plot {
  readonly canvas: HTMLElement;
  readonly readout: HTMLElement;
  picture: Picture | undefined;
  /** Where the cells are on the canvas, in pixels. */
  square = { left: 0, top: 0, side: 1 };

  private readonly chart: Chart;
  private readonly overlay = element("canvas", "heatmap-marks");
  /** Lies over the cells, where the pointer can select, and so gives them their own cursor. */
  private readonly frame = element("div", "heatmap-square");
  private marks: Marks | null = null;

  constructor(figure: HTMLElement) {
    this.chart = new Chart(figure, undefined, () => import("./echarts-heatmap"));
    this.canvas = this.chart.canvas;
    this.readout = find(".heatmap-readout", figure.parentElement ?? figure);
    const redraw = () => this.picture && this.canvas.clientWidth > 0 && this.draw(this.picture);
    new ResizeObserver(redraw).observe(this.canvas);
    onThemeChange(redraw);
    this.canvas.addEventListener("pointermove", (event) => this.read(this.placeOf(event)));
    this.canvas.addEventListener("pointerleave", () => this.read(null));
  }

  async draw(picture: Picture): Promise<void> {
    this.picture = picture;
    await this.chart.draw(this.layOut(picture));
    const { left, top, side } = this.square;
    Object.assign(this.frame.style, { left: `${left}px`, top: `${top}px`, width: `${side}px`, height: `${side}px` });
    if (!this.frame.isConnected) this.canvas.append(this.overlay, this.frame);
    this.mark(this.marks);
    this.read(null);
  }

  /** The place under the pointer, with its fractions, or null outside the picture. */
  placeOf(event: MouseEvent): Place | null {
    if (!this.picture) return null;
    const { grid } = this.picture;
    const box = this.canvas.getBoundingClientRect();
    const across = (event.clientX - box.left - this.square.left) / this.pixelsPerBit();
    const down = (event.clientY - box.top - this.square.top) / this.pixelsPerBit();
    if (Math.min(across, down) < 0 || Math.max(across, down) >= grid.size) return null;
    return { row: grid.row + down, column: grid.column + across };
  }

  pixelsPerBit(): number {
    return this.picture ? this.square.side / (this.picture.grid.side * this.picture.grid.block) : 1;
  }

  /** Draws the borders between variables, and the marks. */
  mark(marks: Marks | null): void {
    this.marks = marks;
    this.overlay.width = this.canvas.clientWidth * devicePixelRatio;
    this.overlay.height = this.canvas.clientHeight * devicePixelRatio;
    const pen = this.overlay.getContext("2d");
    if (!pen || !this.picture) return;
    const { grid, rows, columns } = this.picture;
    const { left, top, side } = this.square;
    const cell = side / Math.max(grid.side, 1);
    const inside = (at: number) => at >= 0 && at < grid.side;
    const rowOf = (bit: number) => Math.floor((bit - grid.row) / grid.block);
    const columnOf = (bit: number) => Math.floor((bit - grid.column) / grid.block);

    pen.scale(devicePixelRatio, devicePixelRatio);
    pen.translate(left, top);
    pen.fillStyle = colour("var(--line-strong)");
    pen.globalAlpha = 0.6;
    for (const row of rows.borders) pen.fillRect(0, Math.round(row * cell), side, 1);
    for (const column of columns.borders) pen.fillRect(Math.round(column * cell), 0, 1, side);
    if (!marks) return;

    pen.fillStyle = pen.strokeStyle = colour("var(--accent)");
    pen.globalAlpha = 0.1;
    for (const row of new Set(marks.bits.map(rowOf).filter(inside))) pen.rect(0, row * cell, side, cell);
    for (const column of new Set(marks.bits.map(columnOf).filter(inside))) pen.rect(column * cell, 0, cell, side);
    pen.fill();

    pen.beginPath();
    pen.globalAlpha = 1;
    pen.lineWidth = Math.min(2.5, Math.max(1, cell / 10));
    const inset = pen.lineWidth / 2;
    for (const [i, j] of marks.cells.filter(([i, j]) => inside(rowOf(i)) && inside(columnOf(j)))) {
      pen.rect(columnOf(j) * cell + inset, rowOf(i) * cell + inset, cell - 2 * inset, cell - 2 * inset);
    }
    pen.stroke();
  }

  private read(place: Place | null): void {
    if (!this.picture) return;
    const { grid, rows, columns, options, bits } = this.picture;
    if (!place || Math.floor(place.row) > place.column + grid.block - 1) {
      const explained = grid.block > 1 && this.canvas.clientWidth > narrowest * rem();
      const blocks = explained ? `A cell shows the strongest of ${grid.block} × ${grid.block}, fainter if sparse.` : "";
      this.readout.textContent = bits === 0 ? "No bit is left to choose." : blocks;
      return;
    }
    const row = Math.floor((place.row - grid.row) / grid.block);
    const column = Math.floor((place.column - grid.column) / grid.block);
    const point = options.series
      .flatMap(({ data }) => data ?? [])
      .find(({ value }) => value[0] === column && value[1] === row);
    const names = new Set([rows.names[row], columns.names[column]]);
    this.readout.replaceChildren([...names].join(" × "), ": ", element("strong", "", point?.value[3] ?? "0"));
  }

  /** Adds what depends on the size of the canvas. */
  private layOut({ options, grid }: Picture): ChartOptions {
    const { clientWidth: width, clientHeight: height } = this.canvas;
    const roomy = width > narrowest * rem();
    const character = 0.42 * rem();
    const longest = Math.max(
      0,
      ...[options.xAxis, options.yAxis].flatMap(([axis]) => axis.data ?? []).map((name) => name.length),
    );
    const label = roomy ? Math.min(longest * character, 0.18 * width) + character : 0;
    const upright = label < Math.min(0.9 * width - label, height - 2 * rem()) / grid.side;
    const [left, top] = roomy ? [label + 8, upright ? 1.5 * rem() : 0.87 * label + rem()] : [1, 1];
    const legend = Math.max(...options.visualMap.text.map((text) => text.length)) * character + 1.25 * rem();
    const hasLegend = roomy && width > 6 * legend;
    const right = hasLegend ? legend : 1;
    const side = Math.max(1, Math.min(width - left - right, height - top - 2));
    this.square = { left: Math.round(left + (width - left - right - side) / 2), top: Math.round(top), side };

    const cell = side / Math.max(grid.side, 1);
    const axis = ([given]: [{ data?: string[] }], rotate: number) => {
      const shown = spaced(given.data ?? [], (0.85 * rem()) / cell);
      const interval = (at: number) => shown.has(at);
      return {
        ...given,
        axisLine: { show: false },
        splitArea: { show: false },
        axisLabel: { show: roomy, interval, hideOverlap: false, rotate, width: label, overflow: "truncate", margin: 6 },
      };
    };
    const digits = Math.max(...options.visualMap.text.map((text) => text.length));
    const fontSize = Math.min(Math.max(0.9 * rem(), cell / 6), cell / 2, (1.3 * cell) / digits);
    return {
      ...options,
      grid: {
        ...this.square,
        width: side,
        height: side,
        show: true,
        borderColor: "var(--line)",
        outerBoundsMode: "none",
      },
      xAxis: axis(options.xAxis, upright ? 0 : -slant),
      yAxis: axis(options.yAxis, 0),
      visualMap: {
        ...options.visualMap,
        show: hasLegend,
        left: this.square.left + side + 4,
        top,
        itemWidth: 10,
        itemHeight: Math.min(side / 2, 12 * rem()),
        textStyle: { color: "var(--muted)", fontSize: 0.72 * rem() },
      },
      series: options.series.map((series, faded) => ({
        ...series,
        silent: true,
        progressive: 0,
        label: {
          show: roomy && fontSize > 0.62 * rem() && !faded,
          fontSize,
          formatter: ({ value }: { value: string[] }) => value[3],
        },
      })),
    };
  }
}
