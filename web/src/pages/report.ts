import { embedded, find, onAction } from "../ui/dom";
import { Plot } from "../ui/plot";
import { explainTerms } from "../ui/terms";

explainTerms();
onAction(document, "print", () => print());
for (const details of document.querySelectorAll("details")) details.open = true;
await new Plot(find("#report-heatmap")).draw(embedded("picture"));
