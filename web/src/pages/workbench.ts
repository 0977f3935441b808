import { startWorkbench } from "../workbench/start";

await startWorkbench();
