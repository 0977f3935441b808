/** One tab of the workbench. It is mounted when it is first shown. */
export interface View {
  /** Called when the view is showing and has news: it was just shown, or the conversion or the options changed. */
  refresh(): void;
  /** Called when another view takes its place. */
  hide?(): void;
}

/** Wires up the panel that the view's template rendered. */
export type Mount = (panel: HTMLElement) => View;
