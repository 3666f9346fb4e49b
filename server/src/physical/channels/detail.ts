import { groupBy, indices } from '../../base/collections';
import { type ChannelNet, type Exit, extentOf, type Link } from './global';
import { type ChannelProblem, type ChannelWiring, routeChannel } from './greedy';

/** A connected run of one net's links in a channel. The channel router takes it for a net. */
export interface Run {
  net: ChannelNet;
  left?: Exit;
  right?: Exit;
}

export interface RoutedChannel extends ChannelWiring {
  runs: Run[];
}

/** `onChannel` is called before each channel, and may throw to cancel. */
export function routeChannels(
  links: Link[],
  channelCount: number,
  columns: number,
  onChannel: () => void,
): RoutedChannel[] {
  const byChannel = groupBy(links, ({ channel }) => channel);
  return indices(channelCount).map((channel) => {
    onChannel();
    const runs: Run[] = [];
    const problem: ChannelProblem = { top: [], bottom: [], left: [], right: [], columns, tracks: 0 };
    const densities = new Int32Array(columns);
    for (const [net, own] of groupBy(byChannel.get(channel) ?? [], (link) => link.net)) {
      const spans = own.map((link) => {
        const { left, right } = link.stops.length > 0 ? extentOf(link.stops) : { left: 0, right: 0 };
        const fromLeft = link.exit?.side === 'left' || link.stops.length === 0;
        return { link, left: fromLeft ? 0 : left, right: link.exit?.side === 'right' ? columns - 1 : right };
      });
      let reach = -1;
      for (const { link, left, right } of spans.sort((a, b) => a.left - b.left)) {
        if (left > reach) runs.push({ net });
        for (let column = Math.max(left, reach + 1); column <= right; column++) densities[column]++;
        reach = Math.max(reach, right);
        const run = runs.length - 1;
        for (const { slot } of link.stops) (slot.row === channel ? problem.top : problem.bottom)[slot.column] = run;
        const side = link.exit?.side;
        if (side === 'left' || side === 'right') runs[run][side] = link.exit;
        // A port that reaches no cell still needs a track to be on.
        if ((side === 'left' || link.stops.length === 0) && !problem.left.includes(run)) problem.left.push(run);
        if (side === 'right') problem.right.push(run);
      }
    }
    return { ...routeChannel({ ...problem, tracks: densities.reduce((a, b) => Math.max(a, b)) }), runs };
  });
}
