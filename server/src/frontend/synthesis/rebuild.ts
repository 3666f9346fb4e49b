import { Aig, FALSE, Image, type Literal } from './aig';
import type { Circuit } from './lowering';
import { Oracle } from './oracle';

/** How many gates a proof of two nodes' equality looks through. */
const SWEEP_WINDOW = 60;

/** The circuit in the image's graph. */
export function through({ outputs, nets }: Circuit, image: Image): Circuit {
  const of = (literal: Literal): Literal => (literal < 0 ? literal : image.of(literal));
  return { aig: image.to, outputs: outputs.map(of), nets: nets.map(of) };
}

/** Without the nodes that no output needs. `input` may put something else in an input's place. */
export function compacted(circuit: Circuit, input?: (index: number) => Literal): Circuit {
  const image = new Image(circuit.aig, new Aig(circuit.aig.inputCount), input);
  image.copyCones(circuit.outputs);
  return through(circuit, image);
}

/** Merges each node that is constant, or equal to an earlier one that is no slower. */
export function swept(circuit: Circuit): Circuit {
  const { aig: old, outputs } = circuit;
  const aig = new Aig(old.inputCount);
  const [image, oracle, fanouts] = [new Image(old, aig), new Oracle(aig), old.fanouts(outputs)];
  const { simulation } = oracle;
  const levels = new Array<number>(aig.size).fill(0);
  const classes = new Map(levels.map((_, node) => [simulation.signature(2 * node) >> 1, 2 * node]));
  const replaced = new Map<number, Literal>();
  const isRare = (literal: Literal): boolean => simulation.signature(literal) >> 1 === simulation.signature(FALSE) >> 1;
  for (let node = old.inputCount + 1; node < old.size; node++) {
    if (fanouts[node] === 0) continue;
    const literal = image.copy(node);
    const own = literal >> 1;
    if (own === levels.length) {
      const fanins = [aig.left[own], aig.right[own]];
      levels.push(1 + Math.max(levels[fanins[0] >> 1], levels[fanins[1] >> 1]));
      const signature = simulation.signature(2 * own);
      const first = classes.get(signature >> 1);
      const peer = first === undefined ? -1 : first ^ ((simulation.signature(first) ^ signature) & 1);
      // What is built on a signal that is seldom true looks constant too, and seldom is.
      const isWorthProof = peer >= 0 && levels[peer >> 1] <= levels[own] && !fanins.some(isRare);
      if (isWorthProof && oracle.areEqual(2 * own, peer, [], SWEEP_WINDOW)) replaced.set(own, peer);
      else if (first !== FALSE) classes.set(signature >> 1, 2 * own);
    }
    if (replaced.has(own)) image.set(node, replaced.get(own)! ^ (literal & 1));
  }
  return compacted(through(circuit, image));
}
