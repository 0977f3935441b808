import { store } from "../state/store";
import { find, formatNumber, onAction, radios } from "../ui/dom";
import { conversion } from "./conversion";
import { changeLayers } from "./options";

const singulars = {
  constraints: "constraint",
  auxiliaries: "auxiliary",
  rows: "row",
  bits: "bit",
  couplers: "coupler",
};

/** The sizes, the profile switch and the status of the whole page. */
export function followStrip(): void {
  const workbench = find("#workbench");
  const showProfile = radios("profile", (profile) => changeLayers({ profile }));
  const show = () => {
    const { status, summary } = conversion.value;
    workbench.dataset.status = store.state.minizinc?.pending ? "uncompiled" : status;
    document.body.dataset.kind = summary?.kind ?? "model";
    document.body.dataset.profile = store.state.options.profile ?? "compact";
    find('[data-action="anneal-now"]').ariaDisabled = String(!summary);
    showProfile(document.body.dataset.profile);
    for (const [plural, singular] of Object.entries(singulars)) {
      const size = summary?.[plural as keyof typeof singulars] ?? null;
      const figure = find(`[data-size="${plural}"]`);
      figure.textContent = size === null ? "–" : formatNumber(size);
      figure.nextElementSibling?.replaceChildren(size === 1 ? singular : plural);
    }
  };
  conversion.watch(show);
  store.watch(["options", "minizinc"], show);
  show();

  onAction(workbench, "anneal-now", () => {
    store.set({ view: "anneal" });
    find("#view-anneal").scrollIntoView({ block: "nearest" });
    document.querySelector<HTMLElement>('#view-anneal [data-action="run"]')?.click();
  });
}
