import { groupBy, indices } from '../base/collections';
import { mix } from '../base/random';
import { isSignal } from '../frontend/netlist';
import { type DraftDatapath, type Labels, sourceStage } from './labels';
import { NET_CLASSES, type Regularity } from './regularity';

export function summarise(labels: Labels): Regularity {
  const { cellStages, cellSlices } = labels;
  return {
    datapaths: labels.datapaths.map((datapath) => ({ ...datapath, sliceTypes: sliceTypes(labels, datapath) })),
    stages: labels.stages.map(({ datapath, cells, regular }) => ({ datapath, cells, regular })),
    cellStages,
    cellSlices,
    netClasses: netClasses(labels),
  };
}

/** Buddi's slice types. The stages already pair the cells of two slices, so isomorphism is a matter of comparing. */
function sliceTypes(labels: Labels, { firstSlice, sliceCount, stages }: DraftDatapath): number[][] {
  const { graph, netSources, netIndexes } = labels;
  const { firstPins, pinNets } = graph.netlist;
  const hashes = new Int32Array(sliceCount);
  for (const stage of stages) {
    for (const [slice, cell] of labels.stages[stage].cells) {
      let hash = mix(stage, graph.families[cell]);
      for (let pin = firstPins[cell]; pin < firstPins[cell + 1]; pin++) {
        const net = pinNets[pin];
        // A slice's output that serves all slices as a control is not part of its inner wiring.
        const inner =
          isSignal(net) && !graph.drives[pin] && sourceStage(netSources[net]) >= 0 && netIndexes[net] === slice;
        if (inner && !spansSlices(labels, net, stage)) hash += mix(mix(stage, graph.roles[pin]), netSources[net]);
      }
      hashes[slice - firstSlice] += hash;
    }
  }
  return [...groupBy(indices(sliceCount), (k) => hashes[k]).values()].map((type) => type.map((k) => firstSlice + k));
}

function spansSlices({ graph, cellStages }: Labels, net: number, stage: number): boolean {
  const { netPins, pinCells } = graph.netlist;
  let readers = 0;
  for (let at = netPins.start[net]; at < netPins.start[net + 1] && readers < 4; at++) {
    if (cellStages[pinCells[netPins.items[at]]] === stage) readers++;
  }
  return readers === 4;
}

function netClasses({ graph, cellStages, cellSlices }: Labels): Uint8Array {
  const { netPins, pinCells, netCount } = graph.netlist;
  const classes = new Uint8Array(netCount);
  const slices = new Set<number>();
  for (let net = 0; net < netCount; net++) {
    slices.clear();
    let driven = false;
    for (let at = netPins.start[net]; at < netPins.start[net + 1] && slices.size < 4; at++) {
      const pin = netPins.items[at];
      if (cellStages[pinCells[pin]] < 0) continue;
      slices.add(cellSlices[pinCells[pin]]);
      driven ||= graph.drives[pin] === 1;
    }
    const name =
      slices.size === 0 ? 'glue' : slices.size === 1 ? 'data' : driven && slices.size < 4 ? 'chain' : 'control';
    classes[net] = NET_CLASSES.indexOf(name);
  }
  return classes;
}
