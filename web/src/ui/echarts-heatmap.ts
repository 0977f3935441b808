// The parts of ECharts that a heatmap uses. Imported through the library's indexes, they would share one chunk with the graphs'.
import "echarts/lib/chart/heatmap";
import "echarts/lib/component/grid";
import "echarts/lib/component/visualMapContinuous";
import { use } from "echarts/core";
import { CanvasRenderer } from "echarts/renderers";

use(CanvasRenderer);

export { init } from "echarts/core";
