import { store } from "../state/store";
import { find, onAction, radios } from "../ui/dom";

/** Sets one of the run's settings as typed. An empty one takes its default. */
export function setSetting(name: string, value: string): void {
  const { [name]: _, ...others } = store.state.run;
  store.set({ run: value === "" ? others : { ...others, [name]: value } });
}

/** Multiplies the number of sweeps. */
export function lengthenReads(factor: number): void {
  const field = find<HTMLInputElement>('#anneal-form [name="sweeps"]');
  const sweeps = Number((store.state.run.sweeps ?? "").replace(/\D/g, "") || field.placeholder);
  setSetting("sweeps", String(sweeps * factor));
}

/** Keeps the form's fields and the state in step. */
export function followSettings(form: HTMLFormElement): void {
  const sampler = find<HTMLSelectElement>('[name="sampler"]', form);
  const fields = [...form.querySelectorAll<HTMLInputElement>(".field input")];
  const showPace = radios("pace", (pace) => setSetting("pace", pace === "full" ? pace : ""));

  const show = () => {
    const { run } = store.state;
    showPace(run.pace === "full" ? "full" : "watch");
    if (run.sampler) sampler.value = run.sampler;
    else sampler.selectedIndex = 0;
    const about = sampler.selectedOptions[0]?.dataset ?? {};
    find("#anneal-summary").textContent = about.summary ?? "";
    for (const field of fields) {
      if (field.value !== (run[field.name] ?? "")) field.value = run[field.name] ?? "";
      field.disabled = about.ignores?.split(" ").includes(field.name) ?? false;
    }
  };

  sampler.addEventListener("change", () => setSetting("sampler", sampler.selectedIndex > 0 ? sampler.value : ""));
  for (const field of fields) field.addEventListener("input", () => setSetting(field.name, field.value));
  onAction(form, "new-seed", () => setSetting("seed", String(Math.ceil(Math.random() * 99_999))));
  store.watch(["run"], show);
  show();
}
