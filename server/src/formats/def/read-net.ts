import { onLayer, type Point, rect } from '../../base/geometry';
import type { Isometry, Turn } from '../../base/isometry';
import { readRepeats, type Repeats } from '../lef/read-geometry';
import { Tokens } from '../lef/tokens';
import { asBox, wireOutline } from '../masks/outlines';
import type { DefItem, DefNet, Wires } from './design';
import type { DefSource } from './source';

type Widths = Map<number, number> | undefined;

/** How the wires of one path are drawn. */
interface Pen {
  /** A special net's wires end flush with their points. */
  special: boolean;
  widthOn(layer: number): number;
  style?: Point[];
}

const WIRINGS = new Set(['ROUTED', 'FIXED', 'COVER', 'NOSHIELD', 'SHIELD']);

/** Reads an item of NETS or SPECIALNETS, from after its name up to its semicolon. */
export function readNet(source: DefSource, item: DefItem, special: boolean): DefNet {
  const { tokens } = source;
  const net: DefNet = { ...item, isSupply: special, pins: [], shapes: [], polygons: [], length: 0, vias: 0 };
  while (tokens.take('(')) {
    net.pins.push({ component: tokens.take('PIN') ? undefined : source.name(), pin: source.name() });
    if (tokens.take('+')) tokens.name();
    tokens.expect(')');
  }
  const rule = ruleAhead(source);
  source.options((keyword) => {
    if (keyword === 'USE') net.isSupply = ['POWER', 'GROUND'].includes(tokens.name().toUpperCase());
    else if (keyword === 'NONDEFAULTRULE') source.rule();
    else if (keyword === 'RECT' || keyword === 'POLYGON') source.figure(net, source.layer());
    else if (keyword === 'VIA') net.vias += source.viasAt(net);
    else if (keyword === 'SUBNET') readSubnet(source, net, rule);
    else if (WIRINGS.has(keyword)) {
      if (keyword === 'SHIELD') tokens.name();
      if (tokens.word !== '+' && tokens.word !== ';') readWiring(source, net, special, rule);
    }
  });
  return net;
}

/** A net's rule may be written after the wires that it holds for. */
function ruleAhead({ tokens, rules }: DefSource): Widths {
  if (rules.size === 0) return undefined;
  for (const ahead = new Tokens(tokens.file, tokens.start); !['', ';', '-'].includes(ahead.word);)
    if (ahead.next() === '+' && ahead.take('NONDEFAULTRULE')) return rules.get(ahead.word);
  return undefined;
}

/** Within a subnet, keywords go without their `+`. */
function readSubnet(source: DefSource, net: DefNet, netRule: Widths): void {
  const { tokens } = source;
  let rule = netRule;
  tokens.name();
  while (tokens.take('(')) tokens.skipPast(')');
  while (tokens.word !== '+' && tokens.word !== ';') {
    const keyword = source.skip();
    if (keyword === 'NONDEFAULTRULE') rule = source.rule();
    else if (WIRINGS.has(keyword)) readWiring(source, net, false, rule);
  }
}

function readWiring(source: DefSource, into: Wires, special: boolean, netRule: Widths): void {
  const { tokens } = source;
  do {
    const layer = source.layer();
    const width = special ? source.length() : undefined;
    let rule = netRule;
    let style: Point[] | undefined;
    while (tokens.word !== '(' && tokens.word !== ';') {
      const option = source.skip();
      if (option === 'TAPER') rule = undefined;
      else if (option === 'TAPERRULE') rule = source.rule();
      else if (option === 'STYLE') style = source.styles.get(source.reference('style', source.styles));
    }
    readPath(source, into, layer, { special, style, widthOn: (on) => width ?? rule?.get(on) ?? source.widthOf(on) });
  } while (tokens.take('NEW'));
}

function readPath(source: DefSource, into: Wires, firstLayer: number, pen: Pen): void {
  const { tokens } = source;
  let layer = firstLayer;
  let last = source.point();
  let atBend = false;
  for (let word; !['NEW', '+', '-', ';'].includes((word = tokens.word.toUpperCase())) && !WIRINGS.has(word);) {
    if (tokens.take('MASK')) {
      tokens.name();
      continue;
    }
    if (tokens.take('VIRTUAL')) last = source.point(last);
    else if (tokens.take('RECT')) {
      tokens.expect('(');
      const [x0, y0, x1, y1] = [last.x, last.y, last.x, last.y].map((origin) => origin + source.length());
      into.shapes.push(onLayer(layer, rect(x0, y0, x1, y1)));
      tokens.expect(')');
    } else if (word === '(') {
      const next = source.point(last);
      const width = pen.widthOn(layer);
      const bends = [atBend, tokens.word === '(' || tokens.is('MASK')];
      const [begin, end] = [last, next].map(
        ({ extension }, k) => extension ?? (pen.special && !bends[k] ? 0 : width / 2),
      );
      if (pen.style) source.count(pen.style.length);
      if (pen.style) addOutline(into, layer, swept(pen.style, last, next));
      else if (width > 0) addOutline(into, layer, wireOutline([last, next], width, [begin, end]));
      into.length += Math.sqrt((next.x - last.x) ** 2 + (next.y - last.y) ** 2);
      last = next;
    } else {
      const via = source.via();
      const orientation = source.turn() ?? 'N';
      const repeats = readRepeats(source);
      source.place(into, via, placesOf(last, orientation, repeats), repeats.columns * repeats.rows);
      into.vias += repeats.columns * repeats.rows;
      const leadsOn = (own: { layer: number }): boolean =>
        own.layer !== layer && source.layers[own.layer].kind === 'routing';
      layer = (via.shapes.find(leadsOn) ?? via.polygons.find(leadsOn))?.layer ?? layer;
      last = { x: last.x, y: last.y };
    }
    atBend = word === '(';
  }
}

function* placesOf({ x, y }: Point, orientation: Turn, { columns, rows, step }: Repeats): Generator<Isometry> {
  for (let k = 0; k < columns * rows; k++)
    yield { orientation, x: x + (k % columns) * step.x, y: y + Math.floor(k / columns) * step.y };
}

function addOutline(into: Wires, layer: number, outline: Point[]): void {
  const points = outline.map(({ x, y }) => ({ x: Math.round(x), y: Math.round(y) }));
  const box = asBox(points);
  if (box) into.shapes.push(onLayer(layer, box));
  else into.polygons.push({ layer, points });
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
