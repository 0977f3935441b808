import { read, write } from "../state/storage";
import { find } from "../ui/dom";

const narrowestShare = 15;
const widestShare = 70;
const keyShare = 3;
const presentingKey = "quboscope:presenting";

/** The splitter between the editor and the views, and presentation mode. */
export function arrangePanes(): void {
  const panes = find(".panes");
  const splitter = find("#splitter");
  const shareAt = (x: number) => (100 * (x - panes.offsetLeft)) / panes.clientWidth;
  const split = (wanted: number) => {
    const share = Math.round(Math.max(narrowestShare, Math.min(wanted, widestShare)));
    panes.style.setProperty("--split", `${share}%`);
    splitter.ariaValueNow = String(share);
  };
  splitter.addEventListener("pointerdown", (event) => {
    event.preventDefault();
    splitter.setPointerCapture(event.pointerId);
  });
  splitter.addEventListener(
    "pointermove",
    (event) => splitter.hasPointerCapture(event.pointerId) && split(shareAt(event.clientX)),
  );
  splitter.addEventListener("keydown", (event) => {
    const by = { ArrowLeft: -keyShare, ArrowRight: keyShare }[event.key];
    if (!by) return;
    event.preventDefault();
    split(shareAt(splitter.getBoundingClientRect().left) + by);
  });

  const button = find("#present");
  const present = (on: boolean) => {
    button.ariaPressed = String(document.documentElement.classList.toggle("presenting", on));
    // A lesson is many pages, and the mode should last through them.
    write(() => sessionStorage, presentingKey, on);
  };
  button.addEventListener("click", () => present(button.ariaPressed !== "true"));
  present(read(() => sessionStorage, presentingKey) === true);
}
