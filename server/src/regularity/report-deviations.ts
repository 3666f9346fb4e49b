import { groupBy, tally } from '../base/collections';
import type { Details, Diagnostics, Fix } from '../base/diagnostics/diagnostic';
import type { SourceRange, Span } from '../base/source';
import { listed, plural } from '../base/wording';
import {
  cellRange,
  isSignal,
  localName,
  type Netlist,
  netNameIn,
  pinOf,
  pinRange,
  pinSpan,
  topRange,
  typeOf,
  typeSpan,
} from '../frontend/netlist';
import { identifier } from '../frontend/verilog/identifier';
import type { Deviation } from './deviation';
import type { Regularity } from './regularity';

/** Where a deviation is told: on the cell, or on the port of its module instance if the wrong net comes in there. */
interface Site {
  range: SourceRange;
  /** Such as "Pin A of g12". */
  subject: string;
  scope: number;
  /** The connection's text, if it is a single bit and can be replaced. */
  editable?: Span;
}

/** How often each module, and each instance by the offset of its text, is in the flat design. */
interface Copies {
  ofModule: Map<string, number>;
  ofInstance: Map<number, number>;
}

/** These are told once for each slice. */
const EXCUSES = [
  { standing: 'end', code: 'regularity/end-slice', opening: 'An end slice differs.' },
  { standing: 'same', code: 'regularity/same-function', opening: 'This is built differently, but computes the same.' },
] as const;

/** Puts each deviation into words, with a link to a slice that conforms and a fix where there is just one. */
export function reportDeviations(
  netlist: Netlist,
  regularity: Regularity,
  deviations: Deviation[],
  diagnostics: Diagnostics,
): void {
  const copies = copiesIn(netlist);
  const byStanding = groupBy(deviations, ({ standing }) => standing);
  for (const fault of byStanding.get('fault') ?? []) {
    if (diagnostics.isFull(`regularity/${fault.kind}`)) continue;
    const site = siteOf(netlist, copies, fault.cell, fault.pin);
    const peerSlice = regularity.cellSlices[fault.peer];
    const peerRange =
      fault.kind === 'missing-cell'
        ? cellRange(netlist, fault.peer)
        : siteOf(netlist, copies, fault.peer, fault.peerPin).range;
    const details: Details = {
      related: [{ range: peerRange, message: `Slice ${peerSlice} conforms` }],
      // A line that a loop or a shared module expands many times cannot be mended for one slice.
      fix:
        site.scope !== netlist.cellScopes[fault.cell] || isWrittenOnce(netlist, fault.cell, 'instance')
          ? fixFor(netlist, fault, site)
          : undefined,
    };
    diagnostics.add(`regularity/${fault.kind}`, site.range, sentence(netlist, regularity, fault, site), details);
  }
  for (const { standing, code, opening } of EXCUSES) {
    const bySlice = groupBy(byStanding.get(standing) ?? [], ({ datapath, slice }) => `${datapath} ${slice}`);
    for (const [first, ...rest] of bySlice.values()) {
      const site = siteOf(netlist, copies, first.cell, first.pin);
      const more = rest.length > 0 ? ` It differs in ${plural(rest.length, 'more place')}.` : '';
      diagnostics.add(code, site.range, `${opening} ${sentence(netlist, regularity, first, site)}${more}`);
    }
  }
  const noise = byStanding.get('noise') ?? [];
  if (noise.length === 0) return;
  const names = listed([...new Set(noise.map(({ datapath }) => regularity.datapaths[datapath].name))]);
  const message = `The slices of ${names} differ in ${plural(noise.length, 'place')} amid irregular logic, as synthesis leaves it; these are not reported one by one.`;
  diagnostics.add('regularity/irregular', topRange(netlist), message);
}

/** Whether no other cell comes from the same text. Several instances may share the name of their type. */
function isWrittenOnce({ cellSpans }: Netlist, cell: number, part: 'type' | 'instance'): boolean {
  const own = 4 * cell + (part === 'type' ? 0 : 2);
  for (let at = own % 4; at < cellSpans.length; at += 4)
    if (at !== own && cellSpans[at] === cellSpans[own]) return false;
  return true;
}

function copiesIn({ scopes }: Netlist): Copies {
  const copies: Copies = { ofModule: new Map(), ofInstance: new Map() };
  for (const { module, span } of scopes) {
    tally(copies.ofModule, module);
    tally(copies.ofInstance, span.start);
  }
  return copies;
}

function siteOf(netlist: Netlist, copies: Copies, cell: number, pin: number | undefined): Site {
  let scope = netlist.cellScopes[cell];
  if (pin === undefined) return { range: cellRange(netlist, cell), subject: localName(netlist, cell), scope };
  let site: Site = {
    range: pinRange(netlist, pin),
    subject: `Pin ${pinOf(netlist, pin).name} of ${localName(netlist, cell)}`,
    scope,
    editable: pinSpan(netlist, pin),
  };
  const net = netlist.pinNets[pin];
  // A module that is used once is as good a place as its instance; one that serves every slice cannot be at fault.
  while (scope > 0 && copies.ofModule.get(netlist.scopes[scope].module)! > 1) {
    const { ports, path, parent, span } = netlist.scopes[scope];
    const port = ports.find(({ nets }) => nets.includes(net));
    if (!port) break;
    const editable = port.nets.length === 1 && copies.ofInstance.get(span.start) === 1;
    site = {
      range: netlist.sources.range(port.span ?? span),
      subject: `Port ${port.name} of ${path}`,
      scope: parent,
      editable: editable ? port.span : undefined,
    };
    scope = parent;
  }
  return site;
}

function sentence(netlist: Netlist, regularity: Regularity, deviation: Deviation, site: Site): string {
  const { kind, slice, cell, pin, peer, wantedNet, offset = 0 } = deviation;
  const name = (net: number | undefined): string =>
    net === undefined || net < 0 ? 'nothing' : netNameIn(netlist, net, site.scope);
  const actual = `${site.subject} in slice ${slice} is connected to ${name(pin === undefined ? undefined : netlist.pinNets[pin])}`;
  const peerType = typeOf(netlist, peer).name;
  const wanted = name(wantedNet);
  switch (kind) {
    case 'cell-type':
      return `${site.subject} in slice ${slice} is a ${typeOf(netlist, cell).name}; the other slices have a ${peerType} here.`;
    case 'extra-cell':
      return `Slice ${slice} has the extra ${typeOf(netlist, cell).name} ${site.subject}; the other slices connect their ${peerType} directly.`;
    case 'missing-cell':
      return `${actual}; the other slices have a ${peerType} (stage ${regularity.cellStages[peer]}) before this pin, and slice ${slice + offset} has none.`;
    case 'control':
      return `${actual}; the other slices use ${wanted}.`;
    case 'chain':
      return `${actual}; the other slices take this from the slice ${Math.abs(offset) > 1 ? `${Math.abs(offset)} ` : ''}${offset < 0 ? 'below' : 'above'}, which here is ${wanted}.`;
    case 'bus-bit':
      return `${actual}; the other slices take the bit that goes with their place, which here is ${wanted}.`;
    case 'pairing':
      return `${actual}; the other slices pair their inputs as if it were exchanged with ${wanted}.`;
    case 'connection':
      return `${actual}; the other slices take this from stage ${deviation.stages[1]}, which here is ${wanted}.`;
  }
}

function fixFor(netlist: Netlist, { kind, cell, peer, wantedNet }: Deviation, site: Site): Fix | undefined {
  const { sources } = netlist;
  const edit = (span: Span, text: string): Fix | undefined =>
    sources.text(span) === undefined
      ? undefined
      : { title: `Change to ${text.trim()}`, edits: [{ range: sources.range(span), text }] };
  if (kind === 'cell-type') {
    const pinNames = (one: number): string =>
      typeOf(netlist, one)
        .pins.map(({ name }) => name)
        .join();
    const written = sources.text(typeSpan(netlist, peer));
    const plain = written !== undefined && /^[\w$]+$/.test(written);
    return plain && isWrittenOnce(netlist, cell, 'type') && pinNames(cell) === pinNames(peer)
      ? edit(typeSpan(netlist, cell), written)
      : undefined;
  }
  const needsTwoEdits = kind === 'extra-cell' || kind === 'pairing';
  if (!site.editable || site.editable.start === site.editable.end || wantedNet === undefined || needsTwoEdits)
    return undefined;
  const text = isSignal(wantedNet) ? spellingOf(netlist, wantedNet, site.scope) : netlist.netName(wantedNet);
  return text === undefined || sources.text(site.editable)?.startsWith('.') ? undefined : edit(site.editable, text);
}

/** How a module's own text writes a net, taken from another connection to it or from the top's ports. */
function spellingOf(netlist: Netlist, net: number, scope: number): string | undefined {
  const { sources, netPins, pinCells, cellScopes, scopes } = netlist;
  const spans = [
    ...[...netPins.items.subarray(netPins.start[net], netPins.start[net + 1])]
      .filter((pin) => cellScopes[pinCells[pin]] === scope)
      .map((pin) => pinSpan(netlist, pin)),
    ...scopes
      .flatMap(({ parent, ports }) =>
        parent === scope ? ports.filter(({ nets }) => nets.length === 1 && nets[0] === net) : [],
      )
      .map(({ span }) => span),
  ];
  const reference = /^(?:[A-Za-z_][\w$]*|\\\S+\s*)(?:\[\d+\])?$/;
  const written = spans
    .map((span) => span && sources.text(span))
    .find((text) => text !== undefined && reference.test(text));
  if (written !== undefined) return /\\\S+$/.test(written) ? `${written} ` : written;
  const port = scope === 0 ? netlist.ports.find((one) => one.net === net) : undefined;
  if (!port) return undefined;
  return identifier(port.base) + port.name.slice(port.base.length);
}
