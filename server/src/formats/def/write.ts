import { clamp, groupBy } from '../../base/collections';
import { centre, type Rect, type Shape } from '../../base/geometry';
import type { Layout, Wire, Wiring } from '../../db/layout';
import { snap, type Supply } from '../../db/technology';
import { tracksOver } from '../../db/tracks';
import { HIGH, isSignal, LOW, pinOf, pinsOnNet } from '../../frontend/netlist';
import { escapedName } from '../lef/names';

/** Hands out names, adding a number to one that is taken. */
function uniqueNames(): (name: string) => string {
  const taken = new Set<string>();
  return (name) => {
    let unique = name;
    for (let k = 1; taken.has(unique); k++) unique = `${name}_${k}`;
    taken.add(unique);
    return unique;
  };
}

/** Writes DEF 5.8. Before routing it holds the rows, tracks, cells, ports and power grid that another router needs. */
export function writeDef(layout: Layout): string {
  const { netlist, process, die, rows, cells, ports, wiring } = layout;
  const { technology, site, rails } = process;
  const point = (x: number, y: number): string => `( ${x} ${y} )`;
  const box = (r: Rect, x = 0, y = 0): string => `${point(r.x0 - x, r.y0 - y)} ${point(r.x1 - x, r.y1 - y)}`;
  const layerName = ({ layer }: { layer: number }): string => technology.layers[layer].name;
  const section = (name: string, entries: string[]): string =>
    `${name} ${entries.length} ;\n${entries.map((entry) => `- ${entry} ;\n`).join('')}END ${name}\n`;
  const routes = (drawn: Wiring, special: boolean): string => {
    const head = (on: Wire | Shape, width: number): string => (special ? `${layerName(on)} ${width}` : layerName(on));
    const runs = [
      ...drawn.wires.map(
        (w) => `${head(w, w.width)} ${point(w.x0, w.y0)} ${w.y0 === w.y1 ? `( ${w.x1} * )` : `( * ${w.y1} )`}`,
      ),
      ...drawn.vias.map(({ via, x, y }) => `${head(via.bottom, 0)} ${point(x, y)} ${via.name}`),
      ...drawn.patches.map((s) => `${layerName(s)} ${point(s.x0, s.y0)} RECT ( 0 0 ${s.x1 - s.x0} ${s.y1 - s.y0} )`),
    ];
    return runs.length > 0 ? `\n  + ROUTED ${runs.join('\n    NEW ')}` : '';
  };

  const [uniqueCell, uniquePort, uniqueNet] = [uniqueNames(), uniqueNames(), uniqueNames()];
  const cellNames = cells.map(({ name }) => uniqueCell(escapedName(name)));
  const portNames = ports.map(({ name, port }) =>
    uniquePort(escapedName(name, port >= 0 && name !== netlist.ports[port].base)),
  );
  const portsOnNet = groupBy(ports.keys(), (k) => ports[k].net);
  const scalars = new Set(netlist.ports.flatMap(({ name, base, net }) => (name === base ? [net] : [])));
  const netNames = Array.from({ length: netlist.netCount }, (_, net) =>
    uniqueNet(
      isSignal(net)
        ? escapedName(netlist.netName(net), !scalars.has(net))
        : rails[net === HIGH ? 'power' : 'ground'].pin,
    ),
  );
  const supplyOf = (net: number): Supply | undefined => (net === HIGH ? 'power' : net === LOW ? 'ground' : undefined);
  const nets = netNames.flatMap((name, net) => {
    const terminals = [
      ...(portsOnNet.get(net) ?? []).filter((k) => ports[k].port >= 0).map((k) => `( PIN ${portNames[k]} )`),
      ...Array.from(
        pinsOnNet(netlist, net),
        (pin) => `( ${cellNames[netlist.pinCells[pin]]} ${escapedName(pinOf(netlist, pin).name, true)} )`,
      ),
    ];
    const drawn = wiring?.get(net);
    return terminals.length > 0 ? [`${name}\n  ${terminals.join('\n  ')}${drawn ? routes(drawn, false) : ''}`] : [];
  });
  const supplyPins = (supply: Supply): string[] => [
    ...new Set(
      [...new Set(cells.map(({ macro }) => macro))].flatMap(({ pins }) =>
        pins.filter((pin) => pin.supply === supply).map(({ name }) => name),
      ),
    ),
  ];
  const tracks = tracksOver(layout.core, process, layout.layerCount);
  const trackLines = [{ rules: technology.layers[process.metals[0]], stride: 1 }, ...tracks.layers].map(
    ({ rules, stride }) => {
      const [axis, end] = rules.horizontal ? (['y', die.y1] as const) : (['x', die.x1] as const);
      const step = stride * tracks.pitch[axis];
      const start = (tracks.origin[axis] + tracks.pitch[axis]) % step;
      return `TRACKS ${axis.toUpperCase()} ${start} DO ${Math.ceil((end - start) / step)} STEP ${step} LAYER ${rules.name} ;\n`;
    },
  );
  const generated = technology.vias.filter((via) => via.generated);

  return [
    `VERSION 5.8 ;\nDIVIDERCHAR "/" ;\nBUSBITCHARS "[]" ;\nDESIGN ${escapedName(netlist.name)} ;\nUNITS DISTANCE MICRONS ${technology.unitsPerMicron} ;\n`,
    `DIEAREA ${box(die)} ;\n`,
    rows
      .map(
        (row, k) =>
          `ROW ROW_${k} ${site.name} ${row.x} ${row.y} ${row.upsideDown ? 'FS' : 'N'} DO ${row.sites} BY 1 STEP ${site.width} 0 ;\n`,
      )
      .join(''),
    trackLines.join(''),
    ...(generated.length > 0
      ? [
          section(
            'VIAS',
            generated.map(
              (via) =>
                via.name +
                [via.bottom, ...via.cuts, via.top].map((s) => `\n  + RECT ${layerName(s)} ${box(s)}`).join(''),
            ),
          ),
        ]
      : []),
    section(
      'COMPONENTS',
      cells.map(({ macro, x, y, orientation, cell }, k) => {
        const status = wiring && macro !== process.tap ? 'PLACED' : 'FIXED';
        return `${cellNames[k]} ${macro.name}${cell < 0 ? ' + SOURCE DIST' : ''} + ${status} ${point(x, y)} ${orientation}`;
      }),
    ),
    section(
      'PINS',
      ports.map(({ net, port, direction, shape }, k) => {
        // Some routers aim at a pin's origin, so that is where the pin meets its track, at the end nearest the core.
        const half = snap(technology, Math.min(shape.x1 - shape.x0, shape.y1 - shape.y0) / 2);
        const middle = centre(layout.core);
        const [x, y] = [
          clamp(middle.x, shape.x0 + half, shape.x1 - half),
          clamp(middle.y, shape.y0 + half, shape.y1 - half),
        ].map(Math.round);
        const use =
          port < 0
            ? `+ SPECIAL + DIRECTION INOUT + USE ${supplyOf(net)?.toUpperCase()}`
            : `+ DIRECTION ${direction.toUpperCase()} + USE SIGNAL`;
        return `${portNames[k]} + NET ${netNames[net]} ${use}\n  + LAYER ${layerName(shape)} ${box(shape, x, y)}\n  + PLACED ${point(x, y)} N`;
      }),
    ),
    // qrouter garbles a file whose special nets come first.
    section('NETS', nets),
    section(
      'SPECIALNETS',
      (['power', 'ground'] as const).map((supply) => {
        const pins = supplyPins(supply).map((pin) => `( * ${pin} )`);
        return `${rails[supply].pin} ${pins.join(' ')}\n  + USE ${supply.toUpperCase()}${routes(layout.supplies[supply], true)}`;
      }),
    ),

    'END DESIGN\n',
  ].join('\n');
}
