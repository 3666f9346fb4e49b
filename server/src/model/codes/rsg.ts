import { entry, type Entry } from './entry';

export const RSG_CODES = {
  'rsg/stray-label': entry(
    'warning',
    'A numbered label in a sample lies on fewer or more than two instances, so it declares no interface.',
    '`94 1 0 0;` where three instances meet',
  ),
  'rsg/no-reference': entry(
    'hint',
    'An interface joins two instances of one cell and no label `ref` picks the reference, so the first called is.',
    '`C 1; C 1 T 400 0; 94 1 400 0;`',
  ),
} satisfies Record<string, Entry>;
