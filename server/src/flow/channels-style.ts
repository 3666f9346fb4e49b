import { indices } from '../base/collections';
import { Refusal } from '../base/diagnostics/diagnostic';
import { area, bounds } from '../base/geometry';
import type { Progress } from '../base/progress';
import { didYouMean } from '../base/wording';
import { cellBox, type Layout } from '../db/layout';
import type { Process } from '../db/process';
import { signalPins } from '../db/technology';
import { trackPitches } from '../db/tracks';
import type { Settings } from '../formats/settings/settings';
import { isSignal, type Netlist, pinsOnNet } from '../frontend/netlist';
import { stackSlices, withRoomForFeeds } from '../physical/channels/abut';
import { assemble } from '../physical/channels/assemble';
import { routeChannels } from '../physical/channels/detail';
import { GlobalRouter, type Link } from '../physical/channels/global';
import { pinColumns } from '../physical/channels/pin-columns';
import type { SignalRoles } from '../physical/channels/slice-graph';
import { type Terminals, terminalsOf } from '../physical/channels/terminals';
import { checkLayout, type LayoutFault } from '../physical/check/check';
import type { PlaceOptions } from '../physical/place/options';
import type { Design, Placement } from '../physical/place/place';
import { sitesOf } from '../physical/place/problem';
import { NET_CLASSES } from '../regularity/regularity';
import type { Stopwatch } from '../tools/job/stopwatch';
import type { Analysis } from './analyse';
import type { LayoutInputs } from './inputs';

const DEFAULT_WINDOW = 32;
/** Without slices to go by, a net with this many pins is taken for a control. */
const CONTROL_FANOUT = 8;
/** Channels are not known until they are routed, so the shape is aimed at with a guess, and again with what was found. */
const FIRST_STRETCH = 1.8;
const MOST_ATTEMPTS = 4;
const CLOSE_ENOUGH = 1.3;

type ChannelSettings = NonNullable<NonNullable<Settings['layout']>['channels']>;

/** DPLAYOUT: rows with routing channels between them, on two metals. */
export function layOutChannels(
  { design: given, options }: LayoutInputs,
  { project, stopwatch }: Analysis,
  progress: Progress,
): Omit<Placement, 'inflated'> & { faults: LayoutFault[] } {
  const { channels: settings = {}, route } = project.settings.layout ?? {};
  const design = { ...given, process: channelProcess(given.process, settings.feedCell) };
  const { site } = design.process;
  const build = builderFor(design, options, settings, stopwatch);
  const wanted = options.aspect ?? 1;
  let sitesPerRow = (wanted * FIRST_STRETCH * site.height) / site.width;
  let best: { layout: Layout; miss: number } | undefined;
  for (let attempt = 0; attempt < MOST_ATTEMPTS && (best?.miss ?? Infinity) > CLOSE_ENOUGH; attempt++) {
    const layout = build(sitesPerRow, () => progress.report('Routing', attempt / MOST_ATTEMPTS));
    const box = bounds(layout.cells.map(cellBox));
    const ratio = (box.x1 - box.x0) ** 2 / area(box) / wanted;
    const miss = Math.max(ratio, 1 / ratio);
    if (miss < (best?.miss ?? Infinity)) best = { layout, miss };
    sitesPerRow /= ratio;
  }
  const strategy = design.regularity?.datapaths.length ? 'slices' : 'general';
  const layout = route === false ? { ...best!.layout, wiring: undefined } : best!.layout;
  progress.report('Checking', 0);
  const faults = checkLayout(layout);
  stopwatch.lap('check');
  return { layout, strategy, faults };
}

/** Works out what every attempt shares, and returns what makes one. */
function builderFor(
  design: Design,
  options: PlaceOptions,
  settings: ChannelSettings,
  stopwatch: Stopwatch,
): (sitesPerRow: number, onProgress: () => void) => Layout {
  const { netlist, process, macros, regularity } = design;
  const { merge = true, widthFactor, window = DEFAULT_WINDOW, minDensity = 0 } = settings;
  const named = netFinder(netlist);
  const roles = rolesOf(design, settings, named);
  const priorities = named(settings.priorities);
  const widths = netlist.cellTypes.map((type) => sitesOf(macros[type], process));
  const ways = macros.map((macro) => pinColumns(macro, process));
  const rowCost = (2 * process.site.height) / process.site.width;

  return (sitesPerRow, onProgress) => {
    const routeGlobally = (rows: number[][]): { terminals: Terminals; links: Link[]; columns: number } => {
      const terminals = terminalsOf(design, ways, rows, options.ports, roles.isControl);
      priorities.forEach((net, rank) => Object.assign(terminals.nets.get(net) ?? {}, { priority: rank }));
      const router = new GlobalRouter(terminals.rows, { window, minDensity, rowCost, onProgress });
      router.run([...terminals.nets.values()]);
      const columns = terminals.rows.reduce((most, { length }) => Math.max(most, length), 0);
      return { terminals, links: router.links, columns };
    };
    onProgress();
    const rows = stackSlices(netlist, regularity, widths, roles, { merge, widthFactor, sitesPerRow });
    stopwatch.lap('place');
    // A first pass only learns how long the rows get with their feed-throughs.
    const { terminals, links, columns } = routeGlobally(withRoomForFeeds(rows, widths, routeGlobally(rows).columns));
    const layout = assemble(design, terminals, routeChannels(links, rows.length + 1, columns, onProgress), minDensity);
    stopwatch.lap('route');
    return layout;
  };
}

/** Finds the nets that the settings name, singly or by their bus. Throws a `Refusal` for a name that is neither. */
function netFinder(netlist: Netlist): (names?: string[]) => number[] {
  const byName = new Map<string, number[]>();
  for (const { name, nets } of netlist.buses) byName.set(name, [...nets]);
  for (const { name, net } of netlist.ports) byName.set(name, [net]);
  for (const net of indices(netlist.netCount).filter(isSignal)) byName.set(netlist.netName(net), [net]);
  return (names = []) =>
    names.flatMap((name) => {
      const nets = byName.get(name);
      if (nets) return nets;
      const message = `${name} is not a net of ${netlist.name}.${didYouMean(name, byName.keys())}`;
      throw new Refusal('settings/invalid', message);
    });
}

function rolesOf(
  { netlist, regularity }: Design,
  { related = [], dataOrder }: ChannelSettings,
  named: (names?: string[]) => number[],
): SignalRoles {
  return {
    isControl: (net) =>
      regularity
        ? /control|chain/.test(NET_CLASSES[regularity.netClasses[net]])
        : pinsOnNet(netlist, net).length >= CONTROL_FANOUT,
    related: related.map(named),
    inputs: [
      ...named(dataOrder),
      ...netlist.ports.flatMap(({ direction, net }) => (direction === 'input' ? [net] : [])),
    ],
  };
}

function channelProcess(process: Process, feedCell: string | undefined): Process {
  const { technology, metals, site, rails, tap } = process;
  const refuse = (need: string): Refusal =>
    new Refusal('layout/unsupported', `The channels style needs ${need}; use the rows style.`);
  if (technology.layers[metals[1]].horizontal || rails.power.layer !== metals[0])
    throw refuse('rails on the first metal and a vertical second metal');
  if (trackPitches(process).x !== site.width) throw refuse('one track of the second metal for each site');
  const trunk = technology.layers[metals[0]];
  if (trunk.area > trunk.width * (site.width + trunk.width))
    throw refuse(`a wire one site long to have the least area of ${trunk.name}`);
  if (tap) throw refuse('cells that hold their own well taps');
  if (feedCell === undefined) return process;
  const macro = technology.macros.get(feedCell);
  if (macro?.width === site.width && signalPins(macro).length === 0) return { ...process, fillers: [macro] };
  throw new Refusal(
    'settings/invalid',
    `${feedCell} cannot be the feed cell: that is a cell of the library, one site wide, with supply pins alone.`,
  );
}
