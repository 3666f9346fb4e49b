import { append, indices } from '../base/collections';
import { type Diagnostics, Refusal } from '../base/diagnostics/diagnostic';
import { didYouMean } from '../base/wording';
import type { Database } from '../db/database';
import type { Port } from '../db/objects';
import type { Process } from '../db/process';
import { furtherSupplies } from '../db/supplies';
import { type Macro, signalPins, sitsInRows } from '../db/technology';
import type { Settings } from '../formats/settings/settings';
import { isSignal, type Netlist } from '../frontend/netlist';
import { type ChannelOptions, passOptions } from '../physical/options';
import type { Project } from '../tools/job/project';
import type { FlowOptions } from './flow';

type ChannelSettings = NonNullable<NonNullable<Settings['layout']>['channels']>;

/** Turns the settings into what the passes take. Throws a `Refusal` for what the technology or the design rules out. */
export function flowOptions(db: Database, settings: Settings, netlist: Netlist): FlowOptions {
  const { layout = {}, seed } = settings;
  const { style = 'rows', route = true, aspect, utilisation, regularity, layers, channels = {} } = layout;
  const options = passOptions(db.process, { aspect, utilisation, regularity, seed, metalCount: layers });
  const { length } = db.process.metals;
  if (options.metalCount > length)
    throw new Refusal('layout/unsupported', `The technology has ${length} metals, not ${options.metalCount}.`);
  const { kit } = db.process;
  if (kit && options.metalCount > kit.metalCount)
    throw new Refusal(
      'layout/unsupported',
      `A block for ${kit.name} may use ${kit.metalCount} metals, not ${options.metalCount}.`,
    );
  const need = needOfBlockFlow(db, settings);
  const { window, minDensity, priorities } = channels;
  // These steer the router of two metals, so they ask for it.
  const isOnTwo = options.metalCount < 3 || (window ?? minDensity ?? priorities) !== undefined;
  if (style === 'channels' && (need ?? (kit && isOnTwo)))
    throw new Refusal(
      'layout/unsupported',
      `The channels style cannot lay out ${need ?? 'a block for a process kit on two metals'}.`,
    );
  if (style === 'channels')
    return {
      ...options,
      style: isOnTwo ? style : 'channels over cells',
      route,
      fillers: feedCells(db.process, channels),
      channels: channelOptions(channels, netlist),
    };
  if (options.metalCount >= 3)
    return { ...options, style: need || kit ? 'block' : style, route, seeksLeastDie: layout.die === 'min' };
  throw new Refusal(
    'layout/unsupported',
    'The rows style needs three metals: that of the cells, and one for each direction. The channels style needs two.',
  );
}

/** What the design has, or the settings ask for, that only the block flow does. */
function needOfBlockFlow(db: Database, { layout }: Settings): string | undefined {
  const { site } = db.process;
  const odd = db.instances.all().find(({ macro }) => macro.height !== site.height || !sitsInRows(macro));
  if (odd) return `${odd.macro.name}, which is no cell of one row's height`;
  if (furtherSupplies(db).length > 0) return 'several power supplies';
  return db.hasFloorplan || layout?.die ? 'a given die' : undefined;
}

function feedCells({ technology, site }: Process, { feedCell }: ChannelSettings): Macro[] | undefined {
  if (feedCell === undefined) return undefined;
  const macro = technology.macros.get(feedCell);
  if (macro?.width === site.width && signalPins(macro).length === 0) return [macro];
  throw new Refusal(
    'settings/invalid',
    `${feedCell} cannot be the feed cell: that is a cell of the library, one site wide, with supply pins alone.`,
  );
}

/** The settings name nets singly or by their bus. */
function channelOptions(settings: ChannelSettings, netlist: Netlist): ChannelOptions {
  const byName = new Map<string, number[]>();
  for (const { name, nets } of netlist.buses) byName.set(name, [...nets]);
  for (const { name, net } of netlist.ports) byName.set(name, [net]);
  for (const net of indices(netlist.netCount).filter(isSignal)) byName.set(netlist.netName(net), [net]);
  const named = (names: string[] = []): number[] =>
    names.flatMap((name) => {
      const nets = byName.get(name);
      if (nets) return nets;
      const message = `${name} is not a net of ${netlist.name}.${didYouMean(name, byName.keys())}`;
      throw new Refusal('settings/invalid', message);
    });
  const { related = [], dataOrder, priorities } = settings;
  return { ...settings, related: related.map(named), dataOrder: named(dataOrder), priorities: named(priorities) };
}

/** Gives each port the side or the place that the settings ask for. */
export function applyPortWishes(db: Database, project: Project, netlist: Netlist, diagnostics: Diagnostics): void {
  const bitsByName = new Map<string, Port[]>();
  for (const port of db.ports) for (const name of new Set([port.name, port.base])) append(bitsByName, name, port);
  for (const [name, wish] of Object.entries(project.settings.layout?.ports ?? {})) {
    const { side, at } = typeof wish === 'string' ? { side: wish, at: undefined } : wish;
    const bits = bitsByName.get(name);
    const range = project.locate(['layout', 'ports', name]);
    if (!bits) {
      const nearest = didYouMean(name, new Set(netlist.ports.map(({ base }) => base)));
      diagnostics.add('netlist/not-a-port', range, `${name} is not a port of ${netlist.name}.${nearest}`);
    } else if (at !== undefined && bits.length > 1)
      diagnostics.add('settings/invalid', range, `${name} is a bus; give a position to each of its bits.`);
    // A bit's own entry wins over that of its bus, whichever comes first.
    for (const { id } of bits?.filter((bit) => bits.length === 1 || !db.ports.get(bit.id).wish) ?? [])
      db.updatePort(id, {
        wish: { side, at: at === undefined ? undefined : Math.round(at * db.technology.unitsPerMicron) },
      });
  }
}
