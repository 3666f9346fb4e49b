import { sum } from '../../base/collections';
import type { Place, Span } from '../../base/source';
import { grouped, plural } from '../../base/wording';
import type { AnalysedDesign } from '../../flow/analyse';
import type { Synthesis } from '../../flow/synthesis';
import { typeOf } from '../../frontend/netlist';
import type { Hover } from '../../tools/job/annotations';
import { describeStanding } from './descriptions';
import type { Guide } from './guide';
import type { VerilogSources } from './verilog-sources';

const OPERATORS: [RegExp, string][] = [
  [/^\$(add|sub|neg|alu)$/, 'adder'],
  [/^\$(mul|macc.*)$/, 'multiplier'],
  [/^\$(eqx?|nex?|[lg][te])$/, 'comparator'],
  [/mux/i, 'multiplexer'],
  [/dff/, 'register'],
  [/latch/, 'latch'],
];

/** What synthesis made of the signals and operators of RTL. It takes the place of the netlist's own hovers there. */
export function rtlGuide(
  design: AnalysedDesign,
  synthesis: Synthesis,
  sources: VerilogSources,
  netlists: Partial<Guide>,
): Partial<Guide> {
  const { netlist, catalogue } = design;
  const records = netlist.cellNames.map((name) => synthesis.cells.get(name)!);
  const cellsWhere = (holds: (record: (typeof records)[number]) => boolean): number[] =>
    records.flatMap((record, cell) => (holds(record) ? cell : []));
  const offsetsOf = (path: string, offset: number): number[] =>
    netlist.sources.stretches(path, offset, offset).map(({ start }) => start);

  const subjectAt = (place: Place): { hover: Omit<Hover, 'lines'>; cells: number[]; isSignal: boolean } | undefined => {
    const cursor = sources.cursor(place);
    if (!cursor) return undefined;
    const { index, at, offset } = cursor;
    const role = at >= 0 ? index.role(at) : undefined;
    if (role === 'module') return undefined;
    const meaning = at >= 0 && role !== 'pin' ? sources.meaning(cursor) : undefined;
    if (meaning && typeof meaning.home !== 'string') {
      const declared = new Set(
        [...sources.occurrences(meaning)].flatMap(({ index: home, at: one }) =>
          home.defines(one) ? offsetsOf(home.tokens.file.path, home.tokens.starts[one]) : [],
        ),
      );
      const signals = new Set(synthesis.design.signals.filter(({ span }) => span && declared.has(span.start)));
      const bits = new Set([...signals].flatMap((signal) => signal.bits));
      const cells = cellsWhere(
        ({ signal }) => signal !== undefined && (signals.has(signal) || signal.bits.every((bit) => bits.has(bit))),
      );
      if (signals.size > 0)
        return { hover: { range: index.tokens.range(at), title: `signal ${meaning.name}` }, cells, isSignal: true };
    }
    const here = offsetsOf(index.tokens.file.path, offset);
    const around = synthesis.design.origins.filter(
      ({ span, type }) => span && !/dff|latch/.test(type) && here.some((one) => span.start <= one && one < span.end),
    );
    const length = ({ span }: { span?: Span }): number => span!.end - span!.start;
    const [first] = around.sort((a, b) => length(a) - length(b));
    if (around.length === 0) return undefined;
    const span = first.span!;
    const kind = first.type.startsWith('$')
      ? (OPERATORS.find(([pattern]) => pattern.test(first.type))?.[1] ?? 'logic')
      : first.type;
    const title = first.output.length > 1 && kind !== 'comparator' ? `${first.output.length}-bit ${kind}` : kind;
    return {
      hover: { range: netlist.sources.range(span), title },
      cells: cellsWhere((record) => record.span?.start === span.start && record.span.end === span.end),
      isSignal: false,
    };
  };

  const linesOf = (cells: number[]): string[] => {
    const area = sum(cells, (cell) => catalogue.areaOf(typeOf(netlist, cell)));
    const slack = cells.reduce((least, cell) => Math.min(least, records[cell].slack), Infinity);
    const isTimed = slack < Infinity && synthesis.figures.slackNs !== null;
    return [
      `${plural(cells.length, 'cell')}, ${grouped(Math.round(area))} µm²`,
      ...describeStanding(design, cells),
      ...(isTimed ? [`Slack ${slack.toFixed(2)} ns, as estimated before layout`] : []),
    ];
  };

  const hover = (place: Place): Hover[] => {
    const subject = subjectAt(place);
    const own = (): Hover[] =>
      netlists.hover!(place).filter(({ title }) => /^(module|input|output|inout|net) /.test(title));
    if (!subject) return own();
    if (subject.cells.length > 0) return [{ ...subject.hover, lines: linesOf(subject.cells) }];
    const nets = subject.isSignal ? own() : [];
    return nets.length > 0
      ? nets
      : [{ ...subject.hover, lines: ['It has no cells of its own: it was merged into the logic around it.'] }];
  };
  return {
    lenses: netlists.lenses,
    hover,
    picked: (place) => [
      {
        cells: subjectAt(place)?.cells.map((cell) => netlist.cellNames[cell]) ?? [],
        nets: netlists.picked!(place).flatMap(({ nets }) => nets),
      },
    ],
  };
}
