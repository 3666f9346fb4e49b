import { basename } from 'node:path';
import { hasSignOf, recognise } from '../formats/recognise';
import { kindOf } from '../tools/job/file-kind';
import { flowOf, PROJECT_NAMES } from '../tools/job/foreign/find';

/** The endings that the jobs know each language by, under the names that editors give it. */
const ENDINGS = new Map(
  Object.entries({
    lef: ['.lef'],
    def: ['.def'],
    lefdef: ['.lef', '.def'],
    liberty: ['.lib'],
    sdc: ['.sdc'],
    cif: ['.cif'],
    spice: ['.sp'],
    dot: ['.dot'],
    rsg: ['.rsg'],
    'rsg-parameters': ['.par'],
  }),
);

function endingsOf(languageId: string): string[] | undefined {
  return ENDINGS.get(languageId.replace(/^slicewright-/, ''));
}

/** A name that tells the kind of a document that has not been saved. */
export function nameWithEnding(name: string, languageId: string): string {
  return kindOf(name) ? name : name + (endingsOf(languageId)?.[0] ?? '.v');
}

/**
 * Whether a file only shares an ending with ours, as udev's `.rules` do, or would be read as another language than the
 * editor takes it for. Its text still counts as an input, but it gets no errors of its own.
 */
export function isForeign(path: string, languageId: string, text: string): boolean {
  const kind = kindOf(path);
  if (PROJECT_NAMES.includes(basename(path))) return !flowOf(path, text);
  if (kind === 'rules') return /\S/.test(text) && !hasSignOf(kind, text);
  const isMisnamed = endingsOf(languageId)?.every((ending) => kindOf(ending) !== kind) ?? false;
  return isMisnamed && !recognise(text);
}
