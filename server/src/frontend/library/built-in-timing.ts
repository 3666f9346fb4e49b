import { getOrMake } from '../../base/collections';
import { Diagnostics } from '../../base/diagnostics/diagnostic';
import { SourceFile } from '../../base/source';
import { readTimingLibrary } from '../../formats/liberty/read-timing';
import type { TimingCell, TimingLibrary } from '../../formats/liberty/timing';
import { builtInCells, gateCell } from './built-in';
import { BUILT_IN } from './built-in-views';

const textOf = (name: string): string | undefined => BUILT_IN.cells.find(({ logic }) => logic.name === name)?.liberty;

/** Each cell is read when it is first asked for. */
export function builtInTiming(): TimingLibrary {
  const timed = new Map<string, TimingCell | null>();
  const read = (name: string): TimingCell | null => {
    const text = textOf(name) ?? wideGateText(name);
    return (
      (text && readTimingLibrary(new SourceFile(name, builtInLiberty([text])), new Diagnostics()).find(name)) || null
    );
  };
  const find = (name: string): TimingCell | undefined => getOrMake(timed, name, () => read(name)) ?? undefined;
  const names = (): string[] => builtInCells().map(({ name }) => name);
  return { timeUnit: 1, capacitanceUnit: 1, wireLoad: () => 0, names, find };
}

/** As a Liberty file, so that other timers can read a layout of these cells too. */
export function builtInLiberty(cells = builtInCells().map(({ name }) => textOf(name)!)): string {
  return `library (slicewright) {\n${[BUILT_IN.liberty, ...cells].join('\n')}\n}\n`;
}

/** A gate that is wider than any drawn cell has, on each input, the load and the arcs of the widest one's last input. */
function wideGateText(name: string): string | undefined {
  const [, kind, count] = /^sw_(n?and|n?or|xn?or)(\d+)$/.exec(name) ?? [];
  if (!kind) return undefined;
  const [output, ...inputs] = gateCell(kind, Number(count)).pins;
  const widest = textOf(`sw_${kind}4`)!;
  const [load] = /(?<=pin \(D\) \{[^}]*)capacitance.*/.exec(widest)!;
  const arcs = widest.match(/timing \(\) \{\s+related_pin : D;[^]*?\n *\}/g)!.join('\n');
  return [
    `cell (${name}) {`,
    ...inputs.map((pin) => `pin (${pin.name}) { direction : input; ${load} }`),
    `pin (${output.name}) { direction : output; function : "${output.function}";`,
    ...inputs.map((pin) => arcs.replaceAll('related_pin : D', `related_pin : ${pin.name}`)),
    '} }',
  ].join('\n');
}
