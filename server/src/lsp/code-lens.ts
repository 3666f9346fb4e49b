import type { CodeLens } from 'vscode-languageserver/node';
import type { Outline } from '../jobs/outline';
import { sum } from '../model/collections';
import { plural } from '../model/wording';
import { pathOf, rangeOf } from './convert';
import { SHOW_LAYOUT } from './protocol';

export function codeLenses(uri: string, { top, datapaths, cellCount, canLayOut }: Outline): CodeLens[] {
  if (top.file !== pathOf(uri) || !canLayOut) return [];
  const widest = Math.max(0, ...datapaths.map(({ slices }) => slices));
  const stages = plural(
    sum(datapaths, (datapath) => datapath.stages.length),
    'stage',
  );
  const found =
    datapaths.length === 1
      ? `${plural(widest, 'slice')}, ${stages}`
      : `${plural(datapaths.length, 'datapath')} of up to ${plural(widest, 'slice')}, ${stages}`;
  const range = rangeOf(top);
  return [
    {
      range,
      command: { title: `${datapaths.length > 0 ? found : 'No slices'}, ${plural(cellCount, 'cell')}`, command: '' },
    },
    { range, command: { title: 'Generate layout', command: SHOW_LAYOUT, arguments: [uri] } },
  ];
}
