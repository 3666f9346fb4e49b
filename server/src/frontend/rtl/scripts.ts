/** What Yosys does to a design between elaboration and our own work on it. */
import { STORAGE } from './words';

const types = (names: string[]): string => names.map((name) => `t:$${name} %d`).join(' ');
/** Enables and synchronous resets stay as multiplexers, in which synthesis finds them again. */
const PLAIN_REGISTERS = '-nodffe -nosdff';
/** Three-state drivers inside a design become multiplexers. */
const START = ['opt_clean', 'tribuf -logic'];
/** All that Yosys defines but single gates. */
const OWN_CELLS = 't:$* t:$_* %d';

/** Breaks up all but registers and the cells of these types. */
export const brokenUp = (whole: string[]): string[] => [
  // Three steps take a division down to subtractions, and a shift down to multiplexers.
  `techmap -max_iter 3 ${OWN_CELLS} ${types([...whole, ...STORAGE, 'tribuf'])}`,
  `techmap ${OWN_CELLS} ${types([...whole, ...STORAGE, 'tribuf'])}`,
];

/** Constants, dead logic and needless width go, and arrays become registers and multiplexers. Cells of these types stay whole. */
export const keepingWords = (whole: string[]): string[] => [
  ...START,
  `opt ${PLAIN_REGISTERS} -mux_undef`,
  'wreduce',
  'opt_clean',
  'memory_collect',
  'memory_map',
  ...brokenUp(whole),
  `opt ${PLAIN_REGISTERS} -fast -mux_undef`,
];

/** Yosys's own synthesis, down to single gates. */
export const FLAT = [
  ...START,
  'opt_expr',
  'opt_clean',
  `opt ${PLAIN_REGISTERS}`,
  'fsm',
  'opt',
  'wreduce',
  'peepopt',
  'opt_clean',
  'alumacc',
  'share',
  'opt',
  'memory -nomap',
  'opt_clean',
  'opt -fast -full',
  'memory_map',
  'opt -full',
  'dffunmap',
  'maccmap',
  `techmap ${OWN_CELLS} ${types([...STORAGE, 'tribuf'])}`,
  `opt ${PLAIN_REGISTERS} -fast`,
];
