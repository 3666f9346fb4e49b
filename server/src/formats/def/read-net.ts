import { onLayer, type Point, rect } from '../../base/geometry';
import { polygonBox } from '../../db/shapes';
import { lowestLayer } from '../../db/technology';
import { noWiring, type Wire, type Wiring } from '../../db/wiring';
import { readRepeats } from '../lef/read-geometry';
import { Tokens } from '../lef/tokens';
import { wireOutline } from '../masks/outlines';
import type { DefItem, DefNet } from './design';
import type { DefSource } from './source';

type Widths = Map<number, number> | undefined;
type Path = DefNet['paths'][number];

/** How the wires of one path are drawn. */
interface Pen {
  /** A special net's wires end flush with their points. */
  special: boolean;
  widthOn(layer: number): number;
  style?: Point[];
  def: Path['def'];
}

const WIRINGS = new Set(['ROUTED', 'FIXED', 'COVER', 'NOSHIELD', 'SHIELD']);

/** Reads an item of NETS or SPECIALNETS, from after its name up to its semicolon. */
export function readNet(source: DefSource, item: DefItem, special: boolean): DefNet {
  const { tokens } = source;
  const net: DefNet = { ...item, special, connections: [], paths: [] };
  for (let { start } = tokens; tokens.take('('); { start } = tokens) {
    const [component, pin] = [tokens.take('PIN') ? undefined : tokens.name(), tokens.name()];
    const options = tokens.take('+') ? `+ ${tokens.name()}` : undefined;
    net.connections.push({ component, pin, options, origin: { start, end: tokens.start + 1 } });
    tokens.expect(')');
  }
  const rule = ruleAhead(source);
  /** What is said ahead of a figure or a via that stands outside any path. */
  let ahead: Path['def'];
  net.options = source.options((keyword) => {
    if (keyword === 'RECT' || keyword === 'POLYGON' || keyword === 'VIA') {
      net.paths.push({ ...readFigure(source, keyword), def: ahead });
      ahead = undefined;
    } else if (keyword === 'SHAPE') ahead = { ...ahead, options: `+ SHAPE ${tokens.name()}` };
    else if (keyword === 'MASK') ahead = { ...ahead, mask: tokens.name() };
    else if (keyword === 'SUBNET') readSubnet(source, net, rule);
    else if (WIRINGS.has(keyword)) {
      const wiring = keyword === 'SHIELD' ? `SHIELD ${tokens.name()}` : keyword;
      if (tokens.word === '+' || tokens.word === ';') ahead = { wiring };
      else readWiring(source, net, wiring, rule);
    } else {
      if (keyword === 'USE') net.supply = source.supply();
      else if (keyword === 'NONDEFAULTRULE') source.rule();
      return 'kept';
    }
    return 'read';
  });
  return net;
}

function readFigure(source: DefSource, keyword: string): Wiring {
  if (keyword === 'VIA') return { ...noWiring(), vias: source.viasAt() };
  const { shapes, polygons } = source.figure({ shapes: [], polygons: [] }, source.layer());
  const outlined = polygons.map((polygon) => ({ ...polygon, ...polygonBox(polygon) }));
  return { ...noWiring(), patches: [...shapes, ...outlined] };
}

/** A net's rule may be written after the wires that it holds for. */
function ruleAhead({ tokens, rules }: DefSource): Widths {
  if (rules.size === 0) return undefined;
  for (const ahead = new Tokens(tokens.file, tokens.start); !['', ';', '-'].includes(ahead.word);)
    if (ahead.next() === '+' && ahead.take('NONDEFAULTRULE')) return rules.get(ahead.word);
  return undefined;
}

/** Within a subnet, keywords go without their `+`. Its wires become the net's own, each with the subnet's rule. */
function readSubnet(source: DefSource, net: DefNet, netRule: Widths): void {
  const { tokens } = source;
  let [rule, taper]: [Widths, string?] = [netRule];
  tokens.name();
  while (tokens.take('(')) tokens.skipPast(')');
  while (tokens.word !== '+' && tokens.word !== ';') {
    const keyword = source.skip();
    if (keyword === 'NONDEFAULTRULE') [taper, rule] = [`TAPERRULE ${tokens.word}`, source.rule()];
    else if (WIRINGS.has(keyword)) readWiring(source, net, keyword, rule, taper);
  }
}

function readWiring(source: DefSource, net: DefNet, wiring: string, netRule: Widths, taper?: string): void {
  const { tokens } = source;
  const { special } = net;
  do {
    const layer = source.layer();
    const width = special ? source.length() : undefined;
    const { start } = tokens;
    let rule = netRule;
    let style: Point[] | undefined;
    while (tokens.word !== '(' && tokens.word !== ';') {
      const option = source.skip();
      if (option === 'TAPER') rule = undefined;
      else if (option === 'TAPERRULE') rule = source.rule();
      else if (option === 'STYLE') style = source.styles.get(source.reference('style', source.styles));
    }
    const written = source.wordsFrom(start);
    const options = taper && !/^TAPER/i.test(written) ? `${taper} ${written}`.trim() : written || undefined;
    const def = options || wiring !== 'ROUTED' ? { wiring, options } : undefined;
    readPath(source, net, layer, {
      special,
      style,
      def,
      widthOn: (on) => width ?? rule?.get(on) ?? source.widthOf(on),
    });
  } while (tokens.take('NEW'));
}

function readPath(source: DefSource, { paths }: DefNet, firstLayer: number, pen: Pen): void {
  const { tokens } = source;
  let layer = firstLayer;
  let last = source.point();
  let atBend = false;
  for (let word; !['NEW', '+', '-', ';'].includes((word = tokens.word.toUpperCase())) && !WIRINGS.has(word);) {
    const def = tokens.take('MASK') ? { ...pen.def, mask: tokens.name() } : pen.def;
    if (paths.length === 0 || paths[paths.length - 1].def !== def) paths.push({ ...noWiring(), def });
    const into = paths[paths.length - 1];
    const isWire = tokens.word === '(';
    if (tokens.take('VIRTUAL')) last = source.point(last);
    else if (tokens.take('RECT')) {
      tokens.expect('(');
      const [x0, y0, x1, y1] = [last.x, last.y, last.x, last.y].map((origin) => origin + source.length());
      into.patches.push(onLayer(layer, rect(x0, y0, x1, y1)));
      tokens.expect(')');
    } else if (isWire) {
      const next = source.point(last);
      const width = pen.widthOn(layer);
      // A special wire is flush only at the ends of its path, and fills its corners.
      const bends = [atBend, tokens.word === '(' || tokens.is('MASK')];
      const ends = [last, next].map(({ x, y, extension }, k) => ({
        x,
        y,
        extension: extension ?? (pen.special && !bends[k] ? 0 : width / 2),
      }));
      if (pen.style) source.count(pen.style.length);
      into.wires.push(wireBetween(ends, layer, width, pen));
      last = next;
    } else {
      const via = source.via();
      const orientation = source.turn();
      const { columns, rows, step } = readRepeats(source);
      const from = layer === lowestLayer(via) ? undefined : layer;
      source.countVias(via, columns * rows);
      for (let k = 0; k < columns * rows; k++) {
        const [x, y] = [last.x + (k % columns) * step.x, last.y + Math.floor(k / columns) * step.y];
        into.vias.push({ via, orientation, from, x, y });
      }
      const leadsOn = (own: { layer: number }): boolean =>
        own.layer !== layer && source.layers[own.layer].kind === 'routing';
      layer = (via.shapes.find(leadsOn) ?? via.polygons?.find(leadsOn))?.layer ?? layer;
      last = { x: last.x, y: last.y };
    }
    atBend = isWire;
  }
}

function wireBetween(ends: (Point & { extension: number })[], layer: number, width: number, pen: Pen): Wire {
  const [from, to] = ends.toSorted((a, b) => a.x - b.x || a.y - b.y);
  const wire: Wire = { layer, width, x0: from.x, y0: from.y, x1: to.x, y1: to.y };
  const usual = pen.special ? 0 : width / 2;
  const extensions: [number, number] = [from.extension, to.extension];
  if (from.extension !== usual || to.extension !== usual) wire.extensions = extensions;
  if (pen.style || (from.x !== to.x && from.y !== to.y)) {
    const outline = pen.style ? swept(pen.style, from, to) : wireOutline([from, to], width, extensions);
    wire.outline = outline.map(({ x, y }) => ({ x: Math.round(x), y: Math.round(y) }));
  }
  return wire;
}

/** What a convex outline covers on its way between two points: the hull of it at both. */
function swept(outline: Point[], from: Point, to: Point): Point[] {
  const points = [from, to].flatMap((at) => outline.map(({ x, y }) => ({ x: at.x + x, y: at.y + y })));
  const side = (ordered: Point[]): Point[] => {
    const hull: Point[] = [];
    const turnsLeft = (a: Point, b: Point, c: Point): boolean => (b.x - a.x) * (c.y - a.y) > (b.y - a.y) * (c.x - a.x);
    for (const point of ordered) {
      while (hull.length > 1 && !turnsLeft(hull[hull.length - 2], hull[hull.length - 1], point)) hull.pop();
      hull.push(point);
    }
    return hull.slice(0, -1);
  };
  points.sort((a, b) => a.x - b.x || a.y - b.y);
  return [...side(points), ...side(points.toReversed())];
}
