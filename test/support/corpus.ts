import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { analyseText, ROOT } from './host';

export const SLICED = ['addacc', 'alu', 'fifo', 'gfdiv', 'arraymul', 'regfile'];
export const SYNTHESISED = ['noise', 'mac', 'cordic', 'riscdp'];

const FUNCTIONS = {
  'AND2X1 AND2X2': 'A B',
  AOI21X1: '!(A B + C)',
  AOI22X1: '!(A B + C D)',
  'BUFX2 BUFX4': 'A',
  'INVX1 INVX2 INVX4': '!A',
  MUX2X1: '!(S A + !S B)',
  NAND2X1: '!(A B)',
  NAND3X1: '!(A B C)',
  NOR2X1: '!(A + B)',
  NOR3X1: '!(A + B + C)',
  OAI21X1: '!((A + B) C)',
  OAI22X1: '!((A + B) (C + D))',
  'OR2X1 OR2X2': 'A + B',
  XNOR2X1: '!(A ^ B)',
  XOR2X1: 'A ^ B',
};

const inputs = (names) => [...new Set(names)].map((name) => `pin (${name}) { direction : input; }`).join(' ');

/** What the corpus's cells compute, so that these tests need no installed library. */
export const CORPUS_LIBERTY = `library (corpus) {
${Object.entries(FUNCTIONS)
  .flatMap(([names, f]) =>
    names
      .split(' ')
      .map(
        (name) => `cell (${name}) { ${inputs(f.match(/[A-Z]/g))} pin (Y) { direction : output; function : "${f}"; } }`,
      ),
  )
  .join('\n')}
cell (DFFPOSX1) { ff (IQ, IQN) { next_state : D; clocked_on : CLK; } ${inputs(['CLK', 'D'])} pin (Q) { direction : output; function : IQ; } }
}`;

export function corpusPath(name: string, ending = '.v') {
  return join(ROOT, 'test/corpus', SYNTHESISED.includes(name) ? 'synth' : 'sliced', name + ending);
}

export function corpusText(name: string, ending = '.v') {
  return readFileSync(corpusPath(name, ending), 'utf8');
}

export function truthOf(name: string): Record<string, [number, number]> {
  return JSON.parse(corpusText(name, '.truth.json'));
}

export function analyseCorpus(text: string, overrides = {}) {
  return analyseText(text, overrides, { 'corpus.lib': CORPUS_LIBERTY });
}
