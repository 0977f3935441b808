import { followTask } from "../lessons/task";
import { startWorkbench } from "../workbench/start";

await startWorkbench();
followTask();
