import { coalesce, messageOf } from "../ui/http";
import { type Picture, type Place, Plot } from "../ui/plot";
import { ask } from "./conversion";
import { hover, type Inspection, lit, select } from "./selection";

/** A picture, with the layers that could be shown and the figures of this one. */
export interface HeatmapAnswer extends Picture {
  layers: { value: string; label: string }[];
  facts: { html: string };
}

export interface HeatmapSettings {
  /** What to ask for beside the model. By default it is the whole matrix, in few cells. */
  question?(): object;
  drawn?(answer: HeatmapAnswer): void;
  /** Whether to mark what is lit. By default it is marked. */
  marks?(inspection: Inspection): boolean;
  /** Takes a click, in place of selecting the cell. It returns whether it did. */
  click?(place: Place): boolean;
}

const smallSide = 50;

/** The key of the cell at a place, or "" below the diagonal. */
export function cellKey(place: Place): string {
  const [i, j] = [Math.floor(place.row), Math.floor(place.column)];
  if (i === j) return `bit:${i}`;
  return i < j ? `cell:${i},${j}` : "";
}

/** A heatmap of the current model, linked to the selection. */
export class Heatmap {
  readonly plot: Plot;

  constructor(
    private readonly figure: HTMLElement,
    private readonly settings: HeatmapSettings = {},
  ) {
    this.plot = new Plot(figure);
    const { canvas } = this.plot;
    const keyAt = (place: Place | null) => (place && this.plot.picture?.grid.block === 1 ? cellKey(place) : "");
    canvas.addEventListener("pointermove", (event) => hover(event.buttons ? "" : keyAt(this.plot.placeOf(event))));
    canvas.addEventListener("pointerleave", () => hover(""));
    canvas.addEventListener("click", (event) => {
      const place = this.plot.placeOf(event);
      if (place && !settings.click?.(place)) select(keyAt(place));
    });
    lit.watch(() => this.mark());
  }

  /** Draws the current model under the current weights. */
  readonly refresh = coalesce(async () => {
    this.figure.ariaBusy = "true";
    try {
      const answer = await ask<HeatmapAnswer>("/workbench/heatmap", {
        cells: smallSide,
        ...this.settings.question?.(),
      });
      await this.plot.draw(answer);
      this.mark();
      this.settings.drawn?.(answer);
    } catch (error) {
      this.plot.readout.textContent = messageOf(error);
    }
    this.figure.ariaBusy = "false";
  });

  private mark(): void {
    this.plot.mark(lit.value && (this.settings.marks?.(lit.value) ?? true) ? lit.value : null);
  }
}
