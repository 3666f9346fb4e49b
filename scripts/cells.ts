import { writeFileSync } from 'node:fs';
import { BUILT_IN, builtInText } from './built-in';

void builtInText().then((text) => writeFileSync(BUILT_IN, text));
