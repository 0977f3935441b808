import { withPair } from "../state/state";
import { store } from "../state/store";
import { closest, element, find, onAction } from "../ui/dom";
import { conversion } from "./conversion";
import { fragment } from "./fragment";
import { changeLayers } from "./options";
import type { Mount } from "./view";

function choose(target: string, kind: string): void {
  changeLayers({ encoding: withPair(store.state.options.encoding, target, kind === "auto" ? "" : kind) });
}

export const mountEncodings: Mount = (panel) => {
  const filter = find<HTMLInputElement>("#variable-filter", panel);
  const table = find("#encoding-table", panel);
  const costs = find("#cost-table", panel);
  let position = 0;
  let target = "";
  // The sources that the target belongs to, and for which the person has asked for a long comparison.
  let targetKey: string | undefined;
  let wantedKey: string | undefined;

  const fillTable = fragment(table, "/workbench/encodings", () => ({ position, filter: filter.value }));
  const fillCosts = fragment(costs, "/workbench/costs", () => ({ target }));
  const compare = (wanted: string) => {
    const { key, large = false } = conversion.value.summary ?? {};
    [target, targetKey] = [wanted, key];
    find("#cost-target", panel).replaceChildren(target ? element("code", "", target) : "the whole model");
    find("#cost-whole", panel).hidden = target === "";
    costs.hidden = large && wantedKey !== key;
    find("#cost-offer", panel).hidden = !costs.hidden;
    if (!costs.hidden) fillCosts();
  };

  filter.addEventListener("input", () => {
    position = 0;
    fillTable();
  });
  onAction(table, "page", (button) => {
    position = Number(button.dataset.position);
    fillTable();
  });
  table.addEventListener("change", (event) => {
    const menu = closest<HTMLSelectElement>(event, "select");
    if (menu) choose(menu.dataset.target ?? "", menu.value);
  });
  onAction(costs, "use", (button) => choose(button.dataset.target ?? "", button.getAttribute("value") ?? ""));
  onAction(panel, "costs", (button) => {
    compare(button.dataset.target ?? "");
    find("#cost-target", panel).scrollIntoView({ block: "center" });
  });
  onAction(panel, "costs-anyway", () => {
    wantedKey = conversion.value.summary?.key;
    compare(target);
  });

  return {
    refresh() {
      fillTable();
      compare(targetKey === conversion.value.summary?.key ? target : "");
    },
  };
};
