import { pack, type Shared, toJSON } from "../state/link";
import { toStored } from "../state/state";
import { store } from "../state/store";
import { find, formatNumber, onAction, saveFile } from "../ui/dom";
import { messageOf } from "../ui/http";
import { copy } from "../ui/toast";
import { ask, conversion, question } from "./conversion";

/** Many mail and chat programs cut an address at about this length, and browsers at the second. */
const safeLength = 8000;
const longestAddress = 2_000_000;

/** A model that does not convert is shared too, without a fingerprint. */
async function snapshot(): Promise<Shared> {
  const { state } = store;
  const answer =
    conversion.value.status === "ready"
      ? await ask<{ text: string }>("/workbench/fingerprint").catch(() => null)
      : null;
  return { state, fingerprint: answer?.text ?? "" };
}

async function wholeLink(): Promise<string> {
  const link = `${location.origin}/${await pack(await snapshot())}`;
  if (link.length > longestAddress) throw new Error("this workbench is too large for such a link; save it as a file");
  return link;
}

async function shortLink(): Promise<string> {
  const { source, options, ...page } = toStored(store.state);
  return (await question<{ url: string }>("/workbench/links", { source, options, page })).url;
}

/** One kind of link in the dialog. It returns what to do when the dialog opens. */
function linkField(section: HTMLElement, make: () => Promise<string>, eager: boolean): () => void {
  const field = find<HTMLInputElement>("input", section);
  const notice = find(".notice", section);
  let latest: Promise<string> | undefined;
  const say = (tone: string, message: string) => {
    Object.assign(notice, { className: `notice ${tone}`, textContent: message, hidden: message === "" });
  };
  const fill = async () => {
    field.placeholder = "Making the link…";
    const making = make();
    latest = making;
    try {
      const link = await making;
      if (making !== latest) return;
      field.value = link;
      const long = `It has ${formatNumber(link.length)} characters, and some programs cut that short. A file is safer.`;
      say("warn", link.length > safeLength ? long : "");
    } catch (error) {
      field.placeholder = "No link was made";
      say("bad", messageOf(error));
    }
  };
  field.addEventListener("focus", () => field.select());
  find("button", section).addEventListener("click", async () => {
    if (!field.value) await fill();
    if (field.value) await copy(field.value, "Link");
  });
  return () => {
    Object.assign(field, { value: "", placeholder: "It is made when you press Copy" });
    say("", "");
    if (eager) void fill();
  };
}

/** The Share dialog, and saving the workbench as a file. */
export function offerSharing(): void {
  const short = find("#short-link");
  // Nothing is stored for a link that the person is unlikely to send.
  const fields = [
    linkField(short, shortLink, "best" in short.dataset),
    linkField(find("#whole-link"), wholeLink, true),
  ];
  onAction(document, "share", () => {
    for (const prepare of fields) prepare();
    find<HTMLDialogElement>("#share").showModal();
  });
  onAction(document, "save-file", async () => {
    saveFile("workbench.quboscope.json", new Blob([toJSON(await snapshot(), 2)], { type: "application/json" }));
  });
}
