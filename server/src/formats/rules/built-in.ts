import coarse from '../../../../rules/coarse.rules.json';
import scmos from '../../../../rules/scmos.rules.json';
import { rulesFrom } from './read';
import type { Rules } from './rules';
import type { RuleFile } from './schema';

export const DEFAULT_RULES = 'scmos';

/** By name. A test holds their files to the reader's checks. */
export const BUILT_IN_RULES = new Map<string, Rules>(
  [scmos, coarse].map((file) => [file.name, rulesFrom(file as RuleFile)]),
);
