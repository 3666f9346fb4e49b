export interface Stage {
  datapath: number;
  /** The stage's cell in each slice that has one. */
  cells: Map<number, number>;
  /** False for cells that are in their slice only by their neighbours, with no like cell in most other slices. */
  regular: boolean;
}

export interface Datapath {
  /** After the bus, register or module that it was found from. */
  name: string;
  firstSlice: number;
  sliceCount: number;
  stages: number[];
  /** The slices, in groups whose cells and inner wiring are the same. */
  sliceTypes: number[][];
}

/**
 * `data` stays within a slice; `control` reaches several slices at once (Buddi's direct propagation); `chain` passes
 * from one slice to another (indirect propagation); `glue` touches no slice.
 */
export const NET_CLASSES = ['glue', 'data', 'chain', 'control'] as const;

/** Ogawa's datapath groups: how many elements each register or port gathered, by bit. */
export interface GroupCounts {
  name: string;
  counts: Map<number, number>;
}

export interface Regularity {
  datapaths: Datapath[];
  stages: Stage[];
  /** -1 for glue. */
  cellStages: Int32Array;
  cellSlices: Int32Array;
  /** Indexes into `NET_CLASSES`. */
  netClasses: Uint8Array;
  groups?: GroupCounts[];
}

export function labelledCount({ stages }: Regularity): number {
  return stages.reduce((count, { cells }) => count + cells.size, 0);
}

export function isInEndSlice({ datapaths, stages, cellStages, cellSlices }: Regularity, cell: number): boolean {
  if (cellStages[cell] < 0) return false;
  const { firstSlice, sliceCount } = datapaths[stages[cellStages[cell]].datapath];
  return cellSlices[cell] === firstSlice || cellSlices[cell] === firstSlice + sliceCount - 1;
}
