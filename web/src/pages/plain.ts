import { explainTerms } from "../ui/terms";

explainTerms();
