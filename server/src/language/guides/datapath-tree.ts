import { indices, mode } from '../../base/collections';
import { plural } from '../../base/wording';
import type { AnalysedDesign } from '../../flow/analyse';
import { cellRange, topRange, typeOf } from '../../frontend/netlist';
import { describeSlices } from './descriptions';
import { type Guide, MOST_ENTRIES, type TreeNode } from './guide';

/** The design, its datapaths, their slices and stages, and the cells of each. */
export function treeGuide(design: AnalysedDesign): Partial<Guide> {
  const { netlist, regularity } = design;
  const { datapaths, stages, cellSlices, cellStages } = regularity;
  const typeName = (cell: number): string => typeOf(netlist, cell).name;
  const groupOf = (
    kind: 'slice' | 'stage' | 'cell',
    label: string,
    description: string,
    cells: number[],
  ): TreeNode => ({
    kind,
    label,
    description,
    range: cells.length > 0 ? cellRange(netlist, cells[0]) : undefined,
    cells: cells.map((cell) => netlist.cellNames[cell]),
  });
  const childrenOf = ([root, datapath, side, place]: (number | undefined)[]): TreeNode[] => {
    if (root === undefined)
      return [{ kind: 'design', label: netlist.name, description: describeSlices(design), range: topRange(netlist) }];
    if (datapath === undefined) {
      return datapaths.map(({ name, sliceCount, stages: { length } }) => ({
        kind: 'datapath',
        label: name,
        description: `${plural(sliceCount, 'slice')}, ${plural(length, 'stage')}`,
      }));
    }
    const own = datapaths.at(datapath);
    if (!own) return [];
    if (side === undefined) {
      return [
        { kind: 'slices', label: 'Slices', description: plural(own.sliceTypes.length, 'type') },
        { kind: 'stages', label: 'Stages', description: '' },
      ];
    }
    const ofSlice = (k: number): number[] =>
      own.stages.flatMap((stage) => stages[stage].cells.get(own.firstSlice + k) ?? []);
    const ofStage = (k: number): number[] =>
      [...(stages[own.stages[k]]?.cells.values() ?? [])].sort((a, b) => cellSlices[a] - cellSlices[b]);
    if (place !== undefined) {
      return (side ? ofStage : ofSlice)(place).map((cell) => {
        const across = side ? `slice ${cellSlices[cell]}` : `stage ${cellStages[cell]}`;
        return groupOf('cell', netlist.cellNames[cell], `${typeName(cell)}, ${across}`, [cell]);
      });
    }
    return indices(Math.min(side ? own.stages.length : own.sliceCount, MOST_ENTRIES.tree + 1)).map((k) => {
      const cells = (side ? ofStage : ofSlice)(k);
      const count = plural(cells.length, 'cell');
      return side
        ? groupOf('stage', `stage ${own.stages[k]}`, `${mode(cells.map(typeName))?.[0]}, ${count}`, cells)
        : groupOf('slice', `slice ${own.firstSlice + k}`, count, cells);
    });
  };
  return {
    tree(path) {
      const nodes = design.behavioural.length > 0 ? [] : childrenOf(path);
      if (nodes.length <= MOST_ENTRIES.tree) return nodes;
      return [...nodes.slice(0, MOST_ENTRIES.tree), { kind: 'more', label: 'The rest are left out', description: '' }];
    },
  };
}
