import { Stopwatch } from '../../job/stopwatch';
import type { Tool } from '../../job/tool';
import { buildLibrary } from './build';
import { libraryProduct, rowCellReport } from './product';

export const tool: Tool = {
  async run(request, context) {
    const stopwatch = new Stopwatch(context.host);
    const { library, ...reading } = await buildLibrary(request, context);
    if (!library) return reading;
    stopwatch.lap('library');
    const { name, process, cells } = library;
    const { name: rules, site } = process.style;
    return {
      ...reading,
      report: {
        library: name,
        rules,
        pitch: site.height / 1000,
        cells: cells.map(rowCellReport),
        seconds: stopwatch.seconds,
      },
      product: libraryProduct(name, cells, process),
    };
  },
};
