import type { Region, State } from "../state/state";
import { store } from "../state/store";
import { find, formatNumber, isTaken, onAction, radios, swap } from "../ui/dom";
import type { Place, Plot } from "../ui/plot";
import { conversion } from "./conversion";
import { cellKey, Heatmap, type HeatmapAnswer } from "./heatmap";
import { lit, select } from "./selection";
import type { Mount } from "./view";

/** The server draws fewer if the matrix is dense. */
const mostCells = 200;
const fewestBits = 4;
const zoomStep = 2;
/** A press that moves less than this many pixels is a click. */
const clickSlop = 4;

const bits = () => conversion.value.summary?.bits ?? 0;
const clamp = (value: number, least: number, most: number) => Math.max(least, Math.min(value, most));
const change = (patch: Partial<State["matrix"]>) => store.set({ matrix: { ...store.state.matrix, ...patch } });

function inside({ row, column, size }: Region): Region {
  const side = clamp(Math.round(size), Math.min(fewestBits, bits()), bits());
  return {
    row: clamp(Math.round(row), 0, bits() - side),
    column: clamp(Math.round(column), 0, bits() - side),
    size: side,
  };
}

const region = () => inside(store.state.matrix.window ?? { row: 0, column: 0, size: bits() });

function show(wanted: Region): void {
  const window = inside(wanted);
  change({ window: window.size < bits() ? window : null });
}

/** Zooms so that a place stays where it is: the one given, or else the selected cell, or else the middle. */
function zoom(factor: number, fixed: Place | null = selectedCell()): void {
  const { row, column, size } = region();
  const centre = fixed ?? { row: row + size / 2, column: column + size / 2 };
  const side = inside({ row, column, size: factor > 1 ? Math.floor(size / factor) : Math.ceil(size / factor) }).size;
  const kept = side / size;
  show({
    row: centre.row - (centre.row - row) * kept,
    column: centre.column - (centre.column - column) * kept,
    size: side,
  });
}

function selectedCell(): Place | null {
  const [, row, column = row] = /^(?:bit|cell):(\d+)(?:,(\d+))?$/.exec(store.state.selection) ?? [];
  return row ? { row: Number(row), column: Number(column) } : null;
}

function moveSelection(down: number, across: number): void {
  const { row: top, column: left, size } = region();
  const from = selectedCell();
  const column = from ? clamp(from.column + across, 0, bits() - 1) : left;
  const row = clamp(from ? from.row + down : top, 0, bits() - 1);
  // Past the diagonal, the other index gives way.
  const place = down > 0 ? { row, column: Math.max(row, column) } : { row: Math.min(row, column), column };
  select(cellKey(place));
  show({
    row: clamp(top, place.row - size + 1, place.row),
    column: clamp(left, place.column - size + 1, place.column),
    size,
  });
}

const keys: Record<string, () => void> = {
  ArrowUp: () => moveSelection(-1, 0),
  ArrowDown: () => moveSelection(1, 0),
  ArrowLeft: () => moveSelection(0, -1),
  ArrowRight: () => moveSelection(0, 1),
  "+": () => zoom(zoomStep),
  "=": () => zoom(zoomStep),
  "-": () => zoom(1 / zoomStep),
  "0": () => change({ window: null }),
};

export const mountMatrix: Mount = (panel) => {
  const layers = find<HTMLSelectElement>("#matrix-layer", panel);
  const showScale = radios("matrix-scale", (scale) => change({ scale }));
  const heatmap = new Heatmap(find("#matrix-heatmap", panel), {
    question: () => ({ ...store.state.matrix, window: region(), cells: mostCells, selection: store.state.selection }),
    drawn: (answer) => describe(panel, layers, answer),
    click: (place) => wasDragged() || sharpen(heatmap.plot, place),
  });
  const wasDragged = followPointer(heatmap.plot);

  layers.addEventListener("change", () => change({ layer: layers.value }));
  onAction(panel, "zoom-in", () => zoom(zoomStep));
  onAction(panel, "zoom-out", () => zoom(1 / zoomStep));
  onAction(panel, "zoom-reset", () => change({ window: null }));
  onAction(panel, "show-step", ({ dataset: { step = "" } }) => store.set({ step, view: "steps" }));
  find("#matrix-plot", panel).addEventListener("keydown", (event) => {
    const act = keys[event.key];
    if (!act || isTaken(event)) return;
    event.preventDefault();
    act();
  });

  const inspect = () => {
    swap(find("#inspector", panel), lit.value?.html ?? "");
    find("#inspector-help", panel).hidden = lit.value !== null;
  };
  const refresh = () => {
    showScale(store.state.matrix.scale);
    inspect();
    heatmap.refresh();
  };
  lit.watch(() => !panel.hidden && inspect());
  store.watch(["matrix"], () => !panel.hidden && refresh());
  // A selected item is offered as a layer of its own.
  store.watch(["selection"], () => !panel.hidden && !selectedCell() && heatmap.refresh());
  return { refresh };
};

function describe(panel: HTMLElement, menu: HTMLSelectElement, { layers, facts, grid, bits }: HeatmapAnswer): void {
  menu.replaceChildren(
    ...layers.map(({ value, label }) => new Option(label, value, false, value === store.state.matrix.layer)),
  );
  swap(find("#matrix-facts", panel), facts.html);
  const zoomed = grid.size < bits;
  find("#matrix-extent", panel).textContent =
    `${zoomed ? `${formatNumber(grid.size)} of ` : ""}${formatNumber(bits)} bits`;
  find("#matrix-plot", panel).classList.toggle("zoomed", zoomed);
}

/** A click on a cell that stands for many zooms in until each is seen alone. */
function sharpen(plot: Plot, place: Place): boolean {
  const block = plot.picture?.grid.block ?? 1;
  if (block > 1) zoom(Math.min(block, 10), place);
  return block > 1;
}

/** Zooms on the wheel and pans on a drag. It returns a test of whether the last press was a drag. */
function followPointer(plot: Plot): () => boolean {
  const { canvas } = plot;
  let grip: { x: number; y: number; from: Region } | undefined;
  let dragged = false;
  canvas.addEventListener(
    "wheel",
    (event) => {
      const place = plot.placeOf(event);
      // With nothing to zoom out of, the wheel scrolls the page.
      if (!place || event.deltaY === 0 || (event.deltaY > 0 && region().size === bits())) return;
      event.preventDefault();
      zoom(Math.exp(-clamp(event.deltaY, -100, 100) / 300), place);
    },
    { passive: false },
  );
  canvas.addEventListener("pointerdown", (event) => {
    grip = { x: event.clientX, y: event.clientY, from: region() };
    dragged = false;
    canvas.setPointerCapture(event.pointerId);
  });
  canvas.addEventListener("pointermove", (event) => {
    if (!grip || !canvas.hasPointerCapture(event.pointerId)) return;
    const [across, down] = [event.clientX - grip.x, event.clientY - grip.y];
    dragged ||= Math.hypot(across, down) > clickSlop;
    const { row, column, size } = grip.from;
    // Whole blocks, so that the cells move along and do not shimmer.
    const block = plot.picture?.grid.block ?? 1;
    const shift = (pixels: number) => block * Math.round(pixels / plot.pixelsPerBit() / block);
    if (dragged) show({ row: row - shift(down), column: column - shift(across), size });
  });
  return () => dragged;
}
