// Loaded into every thread of a server. Each read of a file named counted.vh adds a byte to counted.vh.reads.
import fs from 'node:fs';

const { readFileSync } = fs;
fs.readFileSync = (path, ...rest) => {
  if (String(path).endsWith('counted.vh')) fs.appendFileSync(`${path}.reads`, '.');
  return readFileSync(path, ...rest);
};
