import { Random } from '../../../server/src/base/random';

/** A subcircuit `random` of a few stages, each a gate or a pair of pass transistors, with odd sizes; and settings for it. */
export function randomCell(seed: number) {
  const random = new Random(seed);
  const pick = <T>(items: T[]) => items[random.below(items.length)];
  const signals = ['a', 'b', 'c'];
  const cards: string[] = [];
  const add = (type, drain, gate, source) => {
    const size = `w=${pick([0.3, 0.4, 0.6, 1, 1.2, 1.8, 2.4, 3, 4.8])}u l=${pick([0.2, 0.2, 0.2, 0.2, 0.3, 0.4, 0.7])}u`;
    cards.push(`M${cards.length} ${drain} ${gate} ${source} ${type === 'n' ? 'gnd' : 'vdd'} ${type}fet ${size}`);
  };
  const stages = 2 + random.below(2);
  for (let stage = 0; stage < stages; stage++) {
    const out = stage === stages - 1 ? 'y' : `s${stage}`;
    const [x, z] = stage === 0 ? ['a', 'b'] : stage === 1 ? ['c', 's0'] : ['s1', pick(['a', 'b', 'c'])];
    const [series, parallel] = pick([
      ['n', 'p'],
      ['p', 'n'],
    ]);
    const supply = (type) => (type === 'n' ? 'gnd' : 'vdd');
    if (stage > 0 && random.below(3) === 0) {
      add('n', out, x, z);
      add('p', out, pick([...signals, 'gnd']), z);
    } else {
      add(series, out, x, `m${stage}`);
      add(series, `m${stage}`, z, supply(series));
      for (const gate of [x, z]) add(parallel, out, gate, supply(parallel));
    }
  }
  const bristles = pick([
    {},
    {},
    { a: { side: 'across', at: 1.2 }, y: { side: 'top', at: 2 } },
    { b: { side: 'through', at: 2.8 }, c: { side: 'bottom', at: 4 } },
  ]);
  return {
    text: ['* random', '.subckt random a b c y vdd gnd', ...cards, '.ends', ''].join('\n'),
    cell: {
      pitch: pick([7, 7.7, 8.4, 10, 10.1, 13.5, 16]),
      fold: pick(['needed', 'free']),
      dynamic: pick([[], ['s0']]),
      bristles,
    },
  };
}

/** A few transistors between any nets at all: dummies, capacitors, lone polarities, idle ports. Few are sane circuits. */
export function tangledCell(seed: number) {
  const random = new Random(seed);
  const pick = <T>(items: T[]) => items[random.below(items.length)];
  const nets = ['a', 'y', 'vdd', 'gnd', 'x', 'b', 'z'].slice(0, 4 + random.below(4));
  const types = pick(['np', 'np', 'np', 'n', 'p']);
  const cards = Array.from({ length: random.below(7) }, (_, k) => {
    const type = pick([...types]);
    const size = `w=${pick([0.3, 0.5, 1, 1, 2, 4, 9, 14])}u l=${pick([0.2, 0.2, 0.2, 0.5, 1, 3])}u`;
    const more = pick(['', '', '', '', ' m=2', ' nf=2', ' nf=3']);
    return `M${k} ${pick(nets)} ${pick(nets)} ${pick(nets)} ${type === 'n' ? 'gnd' : 'vdd'} ${type}fet ${size}${more}`;
  });
  return {
    text: ['* tangled', '.subckt random a b y vdd gnd', ...cards, '.ends', ''].join('\n'),
    cell: {
      pitch: pick([0.1, 3, 4.4, 6, 7.7, 10, 10, 10, 30]),
      wellEdge: pick([undefined, undefined, undefined, 0, 3, 99]),
      fold: pick(['needed', 'free']),
      metals: pick([undefined, 2, 3]),
      chains: pick([undefined, undefined, undefined, [['M0']], [['M0', 'M1']]]),
      integerBudget: pick([undefined, 1]),
      nodeLimit: pick([1, 10]),
      bristles: pick([{}, {}, { a: { side: 'across', at: 0.4 } }, { b: { side: 'through', at: 0.4 } }]),
    },
  };
}
