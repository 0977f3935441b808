import { startEditor } from "../editor/editor";
import { compileMiniZinc } from "../minizinc/compilation";
import { draft, record, stateOfTab } from "../state/history";
import { isLink, type Shared, unpack } from "../state/link";
import { blank, fromStored, version } from "../state/state";
import { embedded, find } from "../ui/dom";
import { messageOf } from "../ui/http";
import { anchorMenus } from "../ui/menus";
import { explainTerms } from "../ui/terms";
import { followSource } from "./conversion";
import { offerDownloads } from "./download";
import { arrangePanes } from "./layout";
import { acceptModels, noteLink, openShared } from "./open";
import { linkSelection } from "./selection";
import { offerSharing } from "./share";
import { followStanding } from "./standing";
import { followStrip } from "./strip";
import { followView } from "./views";

/** What the server says of how the page opens. */
interface Start {
  state: object;
  prefersDraft: boolean;
  shared?: object;
  fingerprint?: string;
}

/** Brings the page to life. Once it resolves, the store holds the state that the page opens with. */
export async function startWorkbench(): Promise<void> {
  await openFirstState(embedded<Start>("start"));
  record(!("guided" in find("#workbench").dataset));
  // The views must hear of a new conversion's status before they hear of the options that caused it.
  followSource();
  compileMiniZinc();
  followStrip();
  followStanding();
  startEditor();
  linkSelection();
  followView();
  acceptModels();
  offerSharing();
  offerDownloads();
  arrangePanes();
  anchorMenus();
  explainTerms();
}

async function openFirstState(start: Start): Promise<void> {
  const own = (): Shared | null => {
    const state = start.prefersDraft ? draft() : null;
    return state && { state, fingerprint: "" };
  };
  const given = (): Shared => ({
    state: fromStored({ quboscope: version, ...start.shared, ...start.state }),
    fingerprint: start.fingerprint ?? "",
  });
  const resumed = stateOfTab();
  if (resumed) return openShared({ state: resumed, fingerprint: "" });
  try {
    openShared(isLink(location.hash) ? await unpack(location.hash) : (own() ?? given()));
  } catch (error) {
    openShared({ state: blank, fingerprint: "" });
    noteLink(messageOf(error));
  }
}
