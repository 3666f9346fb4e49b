import { resolve } from 'node:path';
import { silent } from '../../../server/src/base/progress';
import { tool as generate } from '../../../server/src/tools/rsg/job/tool';
import { hostWith, NOWHERE } from '../../support/host';
import { compactText, sampleOf } from './samples';

/** Samples, and designs that put their cells together in ways that the compactor does not expect. */
export const STRANGERS = {
  'cells that are far apart until those between them shrink': {
    sample: sampleOf({ a: ['CM1 0 0 30 30'], f: ['CPG 0 0 20 30'], g: ['CPG 0 0 20 30'], b: ['CM1 0 0 30 30'] }, [
      'a f 1 N 30 0',
      'f g 1 N 20 0',
      'g b 1 N 20 0',
    ]),
    design: `(connect (mk_instance p a) (mk_instance q f) 1)
      (connect q (mk_instance r g) 1)
      (connect r (mk_instance s b) 1)
      (mk_cell "top" p)`,
  },
  'overlays that seem to exclude each other': {
    sample: sampleOf({ host: ['CPG 0 0 60 20'], one: ['CM1 0 0 6 6'], other: ['CM1 0 0 6 6'] }, [
      'host one 1 N 10 4',
      'host other 1 N 18 4',
    ]),
    design: `(connect (mk_instance h host) (mk_instance p one) 1)
      (connect h (mk_instance q other) 1)
      (mk_cell "top" h)`,
  },
};

export async function generateText(design: string, sample: string) {
  const overrides = { generate: { sample: resolve(NOWHERE, 'sample.cif') } };
  const { diagnostics, product } = await generate.run(
    { files: [resolve(NOWHERE, 'design.rsg')], overrides },
    { host: hostWith({ 'design.rsg': design, 'sample.cif': sample }), progress: silent },
  );
  const warnings = diagnostics.all.filter(({ severity }) => severity !== 'hint');
  return { warnings, cif: product!.writers['.cif']() as string };
}

export function compactFor(design: string, sample: string) {
  return compactText(sample, { designs: [resolve(NOWHERE, 'design.rsg')] }, { 'design.rsg': design });
}
