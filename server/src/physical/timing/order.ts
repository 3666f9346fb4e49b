import type { DesignGraph } from './design-graph';
import type { Link, Node } from './graph';

/** The ranks of nodes that are not yet listed. */
const [UNSEEN, ENTERED] = [-1, -2];

/**
 * Lists the nodes so that each follows those that drive it, and cuts the links that close loops. The data input of a
 * latch may follow its output, since loops through latches are settled by repeating.
 */
export function orderNodes({ nodes }: DesignGraph): { order: Node[]; cuts: Link[] } {
  const [order, cuts]: [Node[], Link[]] = [[], []];
  for (const node of nodes.values()) node.rank = UNSEEN;
  let sinkCount = 0;
  const linksInto = ({ drivers }: Node): Link[] =>
    drivers.length === 1 ? drivers[0].links : drivers.flatMap(({ links }) => links);
  const stack: { node: Node; links: Link[]; next: number }[] = [];
  const enter = (node: Node): void => {
    node.rank = ENTERED;
    stack.push({ node, links: linksInto(node), next: 0 });
  };
  for (const start of nodes.values()) {
    if (start.rank === UNSEEN) enter(start);
    while (stack.length > 0) {
      const top = stack[stack.length - 1];
      if (top.next === top.links.length) {
        top.node.rank = order.length;
        for (const sink of top.node.sinks) sink.rank = sinkCount++;
        order.push(stack.pop()!.node);
        continue;
      }
      const link = top.links[top.next++];
      const before = link.arcs.length > 0 && link.set.kind !== 'latch' ? link.from.node : undefined;
      const state = before?.rank;
      if (link.isCut !== (state === ENTERED)) top.node.isStale = true;
      link.isCut = state === ENTERED;
      if (link.isCut) cuts.push(link);
      else if (before && state === UNSEEN) enter(before);
    }
  }
  return { order, cuts };
}
