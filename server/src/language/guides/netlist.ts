import { minBy } from '../../base/collections';
import { endOf, type Place, SourceFile } from '../../base/source';
import { listed, plural } from '../../base/wording';
import type { AnalysedDesign } from '../../flow/analyse';
import { portsOf } from '../../frontend/names/design-index';
import { cellRange, type DeclaredBit, topRange, typeOf } from '../../frontend/netlist';
import type { Hover } from '../../tools/job/annotations';
import { describeInstance, describeModule, describeNets, describeSlices } from './descriptions';
import { lineBeforeEdits } from './edits';
import type { Guide } from './guide';
import type { Cursor, VerilogSources } from './verilog-sources';
import { standingOf, type Written, writtenIn } from './written-cells';

/** What the elaborated design and its slices say of the text. */
export function netlistGuide(design: AnalysedDesign, sources: VerilogSources): Partial<Guide> {
  const { netlist, regularity, behavioural } = design;
  const instanceAt = ({ index, offset }: Cursor): Written | undefined =>
    minBy(
      writtenIn(netlist, netlist.sources.stretches(index.tokens.file.path, offset, offset)),
      ({ start, end }) => end - start,
    );

  /** The bits that the name under the cursor stands for: one, where a number picks it. */
  const bitsAt = (cursor: Cursor): { title: string; bits: DeclaredBit[] } | undefined => {
    const { index, at } = cursor;
    const meaning = at >= 0 && index.role(at) !== 'pin' ? sources.meaning(cursor) : undefined;
    if (!meaning || typeof meaning.home === 'string') return undefined;
    const bits: DeclaredBit[] = [];
    // A port may be declared twice, and an implicit net is declared by whichever use elaboration met first.
    const isDeclared = sources.definition(meaning) !== undefined;
    for (const { index: home, at: one } of sources.occurrences(meaning)) {
      if (isDeclared && !home.defines(one)) continue;
      const { file, starts } = home.tokens;
      for (const { start } of netlist.sources.stretches(file.path, starts[one], starts[one]))
        for (const bit of netlist.bitsDeclaredAt(start)) bits.push(bit);
      if (bits.length > 0 && !isDeclared) break;
    }
    const { tokens } = index;
    const selected = `${meaning.name}[${Number(tokens.text(at + 2))}]`;
    const chosen =
      tokens.mark(at + 1) === '[' && tokens.mark(at + 3) === ']' ? bits.filter(({ name }) => name === selected) : [];
    if (chosen.length > 0) return { title: selected, bits: chosen };
    return bits.length > 0 ? { title: meaning.name, bits } : undefined;
  };

  const hover = (cursor: Cursor): Hover | undefined => {
    const { index, at } = cursor;
    const role = at >= 0 ? index.role(at) : undefined;
    const word = index.tokens.word(at);
    const ofWord = (title: string, lines: string[]): Hover => ({ range: index.tokens.range(at), title, lines });
    if (role === 'module') {
      const ports = portsOf(sources.modules.get(word)!);
      return ofWord(`module ${word}`, [...describeModule(design, word), `Ports: ${listed(ports, 8) || 'none'}`]);
    }
    const net = bitsAt(cursor);
    if (net) {
      const { direction = 'net' } = net.bits[0];
      return ofWord(`${direction} ${net.title}`, describeNets(design, net.bits));
    }
    const instance = instanceAt(cursor);
    if (!instance) return undefined;
    const { title, lines } = describeInstance(design, instance);
    if (role !== 'pin') return { range: netlist.sources.range(instance), title, lines };
    const { direction = 'port' } =
      (instance.scope === undefined
        ? typeOf(netlist, instance.cells[0]).pins
        : netlist.scopes[instance.scope].ports
      ).find(({ name }) => name.split('[')[0] === word) ?? {};
    return ofWord(`${direction} ${word} of ${title}`, lines);
  };

  const atCursor = <T>(place: Place, find: (cursor: Cursor) => T[]): T[] => {
    const cursor = sources.cursor(place);
    return cursor ? find(cursor) : [];
  };
  return {
    lenses(file) {
      const range = topRange(netlist);
      if (range.file !== file || behavioural.length > 0 || netlist.cellCount === 0) return [];
      return [
        { range, title: `${describeSlices(design)}, ${plural(netlist.cellCount, 'cell')}` },
        { range, title: 'Generate layout', target: { tool: 'layout' } },
      ];
    },
    hover: (place) => atCursor(place, (cursor) => [hover(cursor) ?? []].flat()),
    earlierHover(place, text) {
      const inspected = sources.indexOf(place.file)?.tokens.file;
      const line = inspected && lineBeforeEdits(inspected, new SourceFile(place.file, text), place.line);
      if (line === undefined) return [];
      // The rest of a long instance may have moved, so the range is only the cursor's.
      const range = { ...place, endLine: place.line, endColumn: place.column };
      return atCursor({ ...place, line }, (cursor) => [hover(cursor) ?? []].flat()).map((one) => ({ ...one, range }));
    },
    picked: (place) =>
      atCursor(place, (cursor) => {
        const nets = new Set(bitsAt(cursor)?.bits.map(({ net }) => netlist.netName(net)));
        const cells = nets.size > 0 ? [] : (instanceAt(cursor)?.cells ?? []);
        return [{ nets: [...nets], cells: cells.map((cell) => netlist.cellNames[cell]) }];
      }),
    peers: (place) =>
      atCursor(place, (cursor) => {
        const { index, offset } = cursor;
        const at = index.tokens.before(offset + 1);
        const written = index.instanceAround(at);
        const instance = at === written?.type || at === written?.name ? instanceAt(cursor) : undefined;
        if (!instance || instance.scope !== undefined) return [];
        const stages = new Set(instance.cells.map((cell) => regularity.cellStages[cell]));
        const cells = [...stages].flatMap((stage) => [...(regularity.stages[stage]?.cells.values() ?? [])]);
        const distinct = new Map(cells.map((cell) => [netlist.cellSpans[4 * cell + 2], cell]));
        return Array.from(distinct.values(), (cell) => cellRange(netlist, cell));
      }),
    hints(range) {
      const index = sources.indexOf(range.file);
      if (!index) return [];
      const { file } = index.tokens;
      const stretches = netlist.sources.stretches(file.path, file.offset(range), file.offset(endOf(range)));
      return writtenIn(netlist, stretches).flatMap((instance) => {
        const [label] = standingOf(regularity, instance.cells).values();
        const place = endOf(netlist.sources.range(instance));
        const follower = file.text[file.offset(place)];
        // A gate that is an operator within an expression has no room for one.
        if (!label || place.file !== file.path || (follower !== ';' && follower !== ',')) return [];
        return { place: { ...place, column: place.column + 1 }, label };
      });
    },
  };
}
