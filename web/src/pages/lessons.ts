import { clearTicks, showTicks } from "../lessons/progress";
import { find } from "../ui/dom";

const resume = find<HTMLAnchorElement>("#resume");
const first = resume.href;

function showProgress(): void {
  const [next] = showTicks();
  const begun = document.querySelector(".ticked") !== null;
  resume.href = next?.href ?? first;
  find(".label", resume).textContent = begun && next ? "Go on" : "Begin";
  find("#forget").hidden = !begun;
}

find("#forget").addEventListener("click", () => {
  clearTicks();
  showProgress();
  resume.focus();
});
// Back may bring this page out of the browser's cache, with tasks done since.
addEventListener("pageshow", showProgress);
showProgress();
