import { find } from "../ui/dom";
import { explainTerms } from "../ui/terms";

const form = find<HTMLFormElement>("#builtin-search");
const query = find<HTMLInputElement>("[name=q]", form);
const entries = [...document.querySelectorAll<HTMLAnchorElement>(".builtin-list a")];

function filter(): void {
  const words = query.value.toLowerCase().split(/\s+/);
  const source = find<HTMLInputElement>("[name=source]:checked", form).value;
  for (const entry of entries) {
    const text = entry.dataset.words?.toLowerCase() ?? "";
    entry.hidden = !entry.dataset.sources?.split(" ").includes(source) || !words.every((word) => text.includes(word));
  }
  const shown = entries.filter((entry) => !entry.hidden).length;
  find("#builtin-count").textContent = `${shown} of ${entries.length} builtins`;
  find("#builtin-none").hidden = shown > 0;
}

form.addEventListener("input", filter);
form.addEventListener("submit", (event) => {
  event.preventDefault();
  const links = entries.filter((entry) => !entry.hidden);
  const named = links.find((link) => link.pathname === `/builtins/${query.value.trim()}`);
  (named ?? links[0])?.click();
});
// Back restores the fields after this script has run.
addEventListener("pageshow", filter);
explainTerms();
