import views from '../../../../cells/built-in.json';
import type { LogicCell } from '../../db/cell-type';
import type { Macro, Technology } from '../../db/technology';
import type { MaskLabel, MaskLayer } from '../../formats/masks/masks';

interface BuiltInViews {
  technology: Omit<Technology, 'macros'>;
  /** Of the masks, with their names in the technology. */
  layers: (MaskLayer & { lef?: string })[];
  /** What Liberty says before the cells. */
  liberty: string;
  cells: {
    logic: LogicCell;
    macro: Macro;
    liberty: string;
    /** Five numbers each: the layer and two corners. */
    shapes: number[];
    labels: MaskLabel[];
  }[];
}

/** What `library` made of cells/built-in.sp. `npm run cells` makes it again. */
export const BUILT_IN = views as unknown as BuiltInViews;
