import { append, indices } from '../../../base/collections';
import { plural } from '../../../base/wording';
import { categoryColour, type SceneObject } from '../../../view/scene';
import { valuesIn } from '../engine/behaviour';
import type { Datapath } from '../engine/datapath';
import { feedText } from '../job/wording';
import { boxAt, captionAt, type Drawing, kindColour, kindLegend, lineThrough } from './diagram';

const PORTS = 130;
const BLOCK = 130;
const TRACK = 24;
const HEAD = 24;
const MEAN_HEIGHT = 34;

/** From a block's output to all that it feeds. These are numbers of places, and the track counts from 0. */
interface Net {
  driver: number;
  loads: number[];
  top: number;
  bottom: number;
  track: number;
}

/** How far down the drawing a point lies that is a share of the way down a block. */
type Depth = (place: number, share: number) => number;

/** The blocks in their order, and beside them the net from each block's output on its track. */
export function stackDrawing(datapath: Datapath): Drawing {
  const { places } = datapath;
  const edges = [0];
  for (const { size } of places) edges.push(edges.at(-1)! + size);
  const scale = (MEAN_HEIGHT * places.length) / edges.at(-1)!;
  const depth: Depth = (place, share) => HEAD + scale * (edges[place] + share * places[place].size);

  const blocks = places.map(({ name, kind, sinks, size, isCritical }, place): SceneObject => ({
    kind: 'cell',
    name,
    box: boxAt(PORTS, depth(place, 0) + 1, BLOCK, Math.max(1, scale * size - 2)),
    colour: kindColour(kind),
    note: isCritical ? 'Its wires are on the critical paths.' : undefined,
    facts: sinks.map(({ feeds, constants }, input) => [
      kind === 'register' ? 'Input' : `Input ${'abc'[input]}`,
      [
        ...feeds.map((feed) => feedText(datapath, feed)),
        ...([...constants.values()].some(Boolean) ? ['constants'] : []),
      ].join(', ') || '0',
    ]),
  }));
  const nets = netsOf(datapath);
  const tracks = indices(Math.max(0, ...nets.map(({ track }) => track + 1)));
  return {
    view: 'Stack',
    bounds: boxAt(0, 0, PORTS + BLOCK + TRACK * (tracks.length + 1), HEAD + MEAN_HEIGHT * places.length + 4),
    objects: [...blocks, ...wiresOf(datapath, nets, depth, scale)],
    captions: [
      captionAt('ports', 0, HEAD / 2, PORTS - 8, 'right'),
      captionAt('track', PORTS, HEAD / 2, BLOCK, 'right'),
      ...tracks.map((track) =>
        captionAt(String(track + 1), PORTS + BLOCK + TRACK * (track + 0.5), HEAD / 2, TRACK, 'center'),
      ),
      ...portsBeside(datapath).flatMap((text, place) =>
        text ? captionAt(text, 0, depth(place, 0.5), PORTS - 8, 'right') : [],
      ),
    ],
    legend: kindLegend(places.map(({ kind }) => kind)),
  };
}

/** From the top down, each on the first track that is free. */
function netsOf({ places }: Datapath): Net[] {
  const fed = places.map(() => new Set<number>());
  places.forEach(({ sinks }, place) => {
    for (const { from } of sinks.flatMap(({ feeds }) => feeds))
      if ('place' in from && from.place !== place) fed[from.place].add(place);
  });
  const trackEnds: number[] = [];
  return fed
    .flatMap(([...loads], driver) =>
      loads.length > 0 ? { driver, loads, top: Math.min(driver, ...loads), bottom: Math.max(driver, ...loads) } : [],
    )
    .sort((a, b) => a.top - b.top)
    .map((net) => {
      const free = trackEnds.findIndex((end) => end <= net.top);
      const track = free < 0 ? trackEnds.length : free;
      trackEnds[track] = net.bottom;
      return { ...net, track };
    });
}

function wiresOf({ places, figures }: Datapath, nets: Net[], depth: Depth, scale: number): SceneObject[] {
  const taps = places.map((): Net[] => []);
  for (const net of nets) for (const place of [net.driver, ...net.loads]) taps[place].push(net);
  // At a block, the nets that end there tap it above those that begin there, so two can share a track.
  const order = ({ top, bottom }: Net, place: number): number => Number(top === place) - Number(bottom === place);
  taps.forEach((own, place) => own.sort((a, b) => order(a, place) - order(b, place)));
  return nets.map((net, k) => {
    const { driver, loads, top, bottom, track } = net;
    const [edge, x] = [PORTS + BLOCK, PORTS + BLOCK + TRACK * (track + 1)];
    const y = (place: number): number => depth(place, (taps[place].indexOf(net) + 1) / (taps[place].length + 1));
    const longest = Math.max(...loads.map((load) => Math.abs(depth(load, 0.5) - depth(driver, 0.5)))) / scale;
    return {
      kind: 'net',
      name: `From ${places[driver].name}`,
      box: boxAt(edge, y(top), x - edge, y(bottom) - y(top)),
      colour: categoryColour(k),
      critical: Math.abs(longest - figures.longestWire) < 1e-3,
      lines: [
        lineThrough(edge, y(top), x, y(top), x, y(bottom), edge, y(bottom)),
        ...[driver, ...loads]
          .filter((place) => place > top && place < bottom)
          .map((place) => lineThrough(edge, y(place), x, y(place))),
        ...loads.map((load) => lineThrough(edge + 7, y(load) - 3, edge, y(load), edge + 7, y(load) + 3)),
      ],
      facts: [
        ['To', loads.map((load) => places[load].name).join(', ')],
        ['Track', String(track + 1)],
        ['Longest wire', String(Number(longest.toFixed(3)))],
      ],
    };
  });
}

/** By place: the ports that feed it, and those that show it. */
function portsBeside({ behaviour: { ports }, places, stays }: Datapath): string[] {
  const outputs = new Map<number, string[]>();
  for (const { name, bits = [] } of ports)
    for (const place of new Set(valuesIn(bits).map((value) => stays[value][0].place))) append(outputs, place, name);
  return places.map(({ sinks }, place) => {
    const inputs = sinks.flatMap(({ feeds }) =>
      feeds.flatMap(({ from }) => ('port' in from ? ports[from.port].name : [])),
    );
    return [...brief([...new Set(inputs)], '→'), ...brief(outputs.get(place) ?? [], '←')].join(' ');
  });
}

function brief(names: string[], arrow: string): string[] {
  const all = names.join(', ');
  return names.length === 0 ? [] : [all.length <= 14 ? all : plural(names.length, 'port'), arrow];
}
