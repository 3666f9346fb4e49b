import { valuesIn } from '../../../allocate/behaviour';
import type { Datapath } from '../../../allocate/datapath';
import { indices, sum } from '../../../model/collections';
import { categoryColour, type SceneObject } from '../../../model/scene';
import { plural } from '../../../model/wording';
import { feedText } from '../wording';
import { boxAt, captionAt, type Drawing, kindColour, kindLegend, lineThrough } from './diagram';

const PORTS = 130;
const BLOCK = 130;
const TRACK = 24;
const HEAD = 24;
const MEAN_HEIGHT = 34;

/** The blocks in their order, and beside them the net from each block's output on its track. */
export function stackDrawing(datapath: Datapath): Drawing {
  const { behaviour, places, stays, figures } = datapath;
  const scale = (MEAN_HEIGHT * places.length) / sum(places, ({ size }) => size);
  const edges = [0];
  for (const { size } of places) edges.push(edges.at(-1)! + size);
  const depth = (place: number, share: number): number => HEAD + scale * (edges[place] + share * places[place].size);
  const sources = places.map(({ sinks }) => sinks.flatMap(({ feeds }) => feeds.map(({ from }) => from)));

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

  const nets = indices(places.length)
    .map((driver) => {
      const loads = indices(places.length).filter(
        (place) => place !== driver && sources[place].some((from) => 'place' in from && from.place === driver),
      );
      return { driver, loads, top: Math.min(driver, ...loads), bottom: Math.max(driver, ...loads) };
    })
    .filter(({ loads }) => loads.length > 0)
    .sort((a, b) => a.top - b.top);
  const trackEnds: number[] = [];
  const tracks = nets.map(({ top, bottom }) => {
    const free = trackEnds.findIndex((end) => end <= top);
    const track = free < 0 ? trackEnds.length : free;
    trackEnds[track] = bottom;
    return track;
  });
  // At a block, the nets that end there tap it above those that begin there, so two can share a track.
  const taps = places.map((_, place) =>
    nets
      .filter(({ driver, loads }) => driver === place || loads.includes(place))
      .sort((a, b) => order(a, place) - order(b, place)),
  );
  const wires = nets.map((net, k): SceneObject => {
    const { driver, loads, top, bottom } = net;
    const [edge, x] = [PORTS + BLOCK, PORTS + BLOCK + TRACK * (tracks[k] + 1)];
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
        ['Track', String(tracks[k] + 1)],
        ['Longest wire', String(Number(longest.toFixed(3)))],
      ],
    };
  });

  const portsAt = (place: number): string => {
    const inputs = new Set(sources[place].flatMap((from) => ('port' in from ? behaviour.ports[from.port].name : [])));
    const outputs = behaviour.ports.filter(({ bits = [] }) =>
      valuesIn(bits).some((value) => stays[value][0].place === place),
    );
    return [
      ...brief([...inputs], '→'),
      ...brief(
        outputs.map(({ name }) => name),
        '←',
      ),
    ].join(' ');
  };
  return {
    view: 'Stack',
    bounds: boxAt(0, 0, PORTS + BLOCK + TRACK * (trackEnds.length + 1), HEAD + MEAN_HEIGHT * places.length + 4),
    objects: [...blocks, ...wires],
    captions: [
      captionAt('ports', 0, HEAD / 2, PORTS - 8, 'right'),
      captionAt('track', PORTS, HEAD / 2, BLOCK, 'right'),
      ...trackEnds.map((_, track) =>
        captionAt(String(track + 1), PORTS + BLOCK + TRACK * (track + 0.5), HEAD / 2, TRACK, 'center'),
      ),
      ...places
        .map((_, place) => captionAt(portsAt(place), 0, depth(place, 0.5), PORTS - 8, 'right'))
        .filter(({ text }) => text),
    ],
    legend: kindLegend(places.map(({ kind }) => kind)),
  };
}

function order({ top, bottom }: { top: number; bottom: number }, place: number): number {
  return Number(top === place) - Number(bottom === place);
}

function brief(names: string[], arrow: string): string[] {
  const all = names.join(', ');
  return names.length === 0 ? [] : [all.length <= 14 ? all : plural(names.length, 'port'), arrow];
}
