import type { DesignGraph } from './design-graph';
import type { Link, Node } from './graph';

/**
 * Lists the nodes so that each follows those that drive it, and cuts the links that close loops. The data input of a
 * latch may follow its output, since loops through latches are settled by repeating.
 */
export function orderNodes({ nodes }: DesignGraph): { order: Node[]; cuts: Link[] } {
  const [order, cuts]: [Node[], Link[]] = [[], []];
  const isDone = new Map<Node, boolean>();
  const linksInto = ({ drivers }: Node): Link[] =>
    drivers.length === 1 ? drivers[0].links : drivers.flatMap(({ links }) => links);
  const stack: { node: Node; links: Link[]; next: number }[] = [];
  const enter = (node: Node): void => {
    isDone.set(node, false);
    stack.push({ node, links: linksInto(node), next: 0 });
  };
  for (const start of nodes.values()) {
    if (!isDone.has(start)) enter(start);
    while (stack.length > 0) {
      const top = stack[stack.length - 1];
      if (top.next === top.links.length) {
        isDone.set(top.node, true);
        order.push(stack.pop()!.node);
        continue;
      }
      const link = top.links[top.next++];
      const before = link.arcs.length > 0 && link.set.kind !== 'latch' ? link.from.node : undefined;
      const state = before && isDone.get(before);
      if (link.isCut !== (state === false)) top.node.isStale = true;
      link.isCut = state === false;
      if (link.isCut) cuts.push(link);
      else if (before && state === undefined) enter(before);
    }
  }
  return { order, cuts };
}
