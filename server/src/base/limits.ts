/** Far above what real designs need; past these, input is refused rather than left to exhaust the machine. */
export const LIMITS = {
  fileBytes: 500_000_000,
  busWidth: 1 << 20,
  instances: 5_000_000,
  /** Of a design that `compact` is given, and of one that is checked against a compacted sample. */
  fittedInstances: 100_000,
  checkedInstances: 1_000_000,
  /** Of a generated layout that is extracted, and of one that is so on every run. */
  extractedShapes: 3_000_000,
  unaskedShapes: 150_000,
  /** Of a file of a memory's contents. */
  contentsBits: 1 << 20,
  /** In database units. Sums of many such are still exact. */
  coordinate: 2 ** 46,
  /** Of an RSG design or parameter file. The grammar's recovery from errors takes seconds on text of this size. */
  designCharacters: 2_000_000,
  /** Of a netlist: the most that Node's default heap holds. */
  netlistInstances: 2_000_000,
  netBits: 10_000_000,
  generateSteps: 1_000_000,
  moduleVariants: 100_000,
  nesting: 200,
  operatorChain: 1_600,
  connections: 30_000_000,
  grammarCharacters: 20_000_000,
  macroCharacters: 100_000_000,
  /** Of RTL: what Yosys may take to elaborate it, and the bits of its operators, of which a product counts its square. */
  elaborationSeconds: 60,
  elaborationBytes: 1_500_000_000,
  rtlBits: 2_000_000,
  /** Of a word-level module: the bits of a word, the words of an array, and the steps to read it with its loops unrolled. */
  wordBits: 4096,
  arrayWords: 4096,
  unrolledSteps: 500_000,
  /** The widths of all its operators and wiring together. */
  dataflowBits: 10_000_000,
  /** Bits of logic on the way to an FPGA; a product counts the square of its width. */
  mappedBits: 500_000,
  /** How often a DOT graph names a node or makes an edge. */
  graphMentions: 1_000_000,
  /** Of a SPICE file with all that it includes, and of one subcircuit with all that it calls. */
  spiceCharacters: 50_000_000,
  cellCards: 5000,
  /** Of one cell. Time grows quickly with size, and a larger circuit is better made of several cells. */
  cellGates: 300,
  cellPorts: 300,
  /** Of a cell in a row: its fingers, and the inputs and states through which its function is found. */
  rowFingers: 120,
  libraryInputs: 10,
  libraryStates: 4096,
  /** Of a LEF library, and of the vias of a DEF, with their arrays expanded. */
  drawnShapes: 5_000_000,
  polygonPoints: 2000,
  routingNodes: 80_000_000,
  /** Pairs of pins or feed-throughs to join, in all channels. Their wires grow much faster than the cells do. */
  channelLinks: 200_000,
  diagnosticsPerCode: 200,
} as const;

/** Past these, an allocation would take minutes. */
export const ALLOCATION_LIMITS = {
  operations: 2000,
  values: 4000,
  transfers: 20_000,
  steps: 4000,
  delay: 64,
  width: 512,
} as const;
