import { element, swap } from "../ui/dom";
import { coalesce, messageOf } from "../ui/http";
import { ask } from "./conversion";

/** Returns a function that fills an element with the server's answer, or with why there is none. */
export function fragment(
  target: HTMLElement,
  path: string,
  question: () => object,
  filled?: (error?: unknown) => void,
): () => void {
  let shown = "";
  return coalesce(async () => {
    target.ariaBusy = "true";
    try {
      const { html } = await ask<{ html: string }>(path, question());
      if (html !== shown) swap(target, html);
      shown = html;
      filled?.();
    } catch (error) {
      target.replaceChildren(element("p", "notice bad", messageOf(error)));
      shown = "";
      filled?.(error);
    }
    target.ariaBusy = "false";
  });
}
