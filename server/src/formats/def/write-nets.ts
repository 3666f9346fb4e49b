import type { Metal, Net } from '../../db/objects';
import { macrosInUse, pinNetFinder } from '../../db/queries';
import { furtherSupplies } from '../../db/supplies';
import { lowestLayer } from '../../db/technology';
import type { Wire } from '../../db/wiring';
import { type DefSyntax, words } from './syntax';

/** The items of NETS. */
export function regularNets(syntax: DefSyntax): string[] {
  const { db } = syntax;
  return db.nets.all().flatMap((net) => {
    const { id, def } = net;
    const ports = db.portsOn(id).filter(({ special }) => !special);
    const pins = [...(def?.special ? [] : globalPins(net.globalPins ?? [], syntax)), ...pinsOf(id, false, syntax)];
    const routes = routesOf(id, false, syntax);
    // A floorplan's ports name nets that it does not list.
    if (pins.length === 0 && !routes && !(def ? def.regular : ports.length > 0)) return [];
    const ends = [...ports.map((port) => `( PIN ${syntax.ports[port.id]} )`), ...pins];
    return [syntax.nets[id], ...ends, ...(def?.options ? [def.options] : [])].join('\n  ') + routes;
  });
}

/** The items of SPECIALNETS. */
export function specialNets(syntax: DefSyntax): string[] {
  const { db } = syntax;
  const rank = ({ def, supply }: Net): number => def?.special?.rank ?? db.nets.idLimit * 2 + Number(supply !== 'power');
  const cellPins = macrosInUse(db).flatMap(({ pins }) => pins);
  const nets = db.nets.all().sort((a, b) => rank(a) - rank(b));
  const isShared = !db.def && furtherSupplies(db).length > 0;
  return nets.flatMap(({ id, def, supply, globalPins: names }) => {
    const routes = routesOf(id, true, syntax);
    if (!routes && !(def ? def.special : supply)) return [];
    const ofSupply = new Set(cellPins.filter((pin) => supply && pin.supply === supply).map(({ name }) => name));
    const pins =
      supply === 'power' && isShared
        ? everyPinOn(id, syntax)
        : [...globalPins(names ?? [...ofSupply], syntax), ...pinsOf(id, true, syntax)];
    const options = def?.special ? def.special.options : supply && `+ USE ${supply.toUpperCase()}`;
    return `${words(syntax.nets[id], ...pins)}${options ? `\n  ${options}` : ''}${routes}`;
  });
}

/** With several power supplies, a pin's name does not tell its net. */
function everyPinOn(net: number, syntax: DefSyntax): string[] {
  const { db } = syntax;
  const netOfPin = pinNetFinder(db);
  return db.instances
    .all()
    .flatMap(({ id, macro }) =>
      macro.pins.flatMap((pin) =>
        pin.supply && netOfPin(pin, db.pinsOf(id)) === net
          ? `\n  ( ${syntax.instances[id]} ${syntax.name(pin, true)} )`
          : [],
      ),
    );
}

function globalPins(names: string[], syntax: DefSyntax): string[] {
  return names.map((name) => `( * ${syntax.name({ name }, true)} )`);
}

function pinsOf(net: number, special: boolean, syntax: DefSyntax): string[] {
  return syntax.db
    .pinsOn(net)
    .filter((pin) => (pin.special ?? false) === special)
    .map((pin) => {
      const { spelling } = syntax.db.instances.get(pin.instance).macro.pins.find(({ name }) => name === pin.name) ?? {};
      return `( ${words(syntax.instances[pin.instance], spelling ?? syntax.name(pin, true), pin.def?.options)} )`;
    });
}

function routesOf(net: number, special: boolean, syntax: DefSyntax): string {
  const { wires, vias, patches } = syntax.db.wiringOf(net, special);
  let text = '';
  let open: string | undefined;
  const path = ({ def }: Metal, layer: number, width: number, from: string, step: string): void => {
    const { wiring = 'ROUTED', options, mask } = def ?? {};
    const head = words(syntax.layer({ layer }), special && String(syntax.length(width)), options);
    text += `${wiring === open ? '\n    NEW' : `\n  + ${wiring}`} ${head} ${from} ${mask ? `MASK ${mask} ` : ''}${step}`;
    open = wiring;
  };
  const alone = ({ def }: Metal, figure: string): void => {
    text += `\n  ${words(def?.wiring && `+ ${def.wiring}`, def?.options, def?.mask && `+ MASK ${def.mask}`, figure)}`;
    open = undefined;
  };
  for (const one of wires) path(one, one.layer, one.width, ...endsOf(one, special, syntax));
  for (const one of vias) {
    const layer = one.from ?? lowestLayer(one.via);
    const name = words(one.via.name, one.orientation);
    if (layer === undefined) alone(one, `+ VIA ${name} ${syntax.point(one)}`);
    else path(one, layer, 0, syntax.point(one), name);
  }
  for (const one of patches) {
    const { layer, x0, y0, x1, y1, points } = one;
    const size = `${syntax.length(x1 - x0)} ${syntax.length(y1 - y0)}`;
    if (points) alone(one, `+ POLYGON ${syntax.layer(one)} ${syntax.points(points)}`);
    else if (special) alone(one, `+ RECT ${syntax.layer(one)} ${syntax.box(one)}`);
    else path(one, layer, 0, syntax.point({ x: x0, y: y0 }), `RECT ( 0 0 ${size} )`);
  }
  return text;
}

function endsOf({ x0, y0, x1, y1, width, extensions }: Wire, special: boolean, syntax: DefSyntax): [string, string] {
  const [back, ahead] = [0, 1].map((end) =>
    extensions && extensions[end] !== (special ? 0 : width / 2) ? ` ${syntax.extension(extensions[end])}` : '',
  );
  const [x, y] = [syntax.length(x1), syntax.length(y1)];
  const to = y0 === y1 ? `${x} *` : x0 === x1 ? `* ${y}` : `${x} ${y}`;
  return [`( ${syntax.length(x0)} ${syntax.length(y0)}${back} )`, `( ${to}${ahead} )`];
}
