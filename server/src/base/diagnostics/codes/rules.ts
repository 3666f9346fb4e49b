import { entry, type Entry } from './entry';

export const RULES_CODES = {
  'rules/unknown': entry('error', 'A name is neither a built-in rule set nor a file.', '`--rules scmoss`'),
  'rules/invalid': entry(
    'error',
    'A rule file is not valid JSON or is of a newer version, or a key or a value does not fit the format.',
    '`"width": 2.5`',
  ),
  'rules/inconsistent': entry(
    'error',
    'A rule names a layer that the file does not define, or sets a layer against itself, or two layers share a name or a number.',
    '`"between": ["poly", "activ"]`',
  ),
} satisfies Record<string, Entry>;
