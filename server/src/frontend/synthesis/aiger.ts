/** Binary AIGER without latches, in which ABC takes and gives graphs. */
import { Aig, FALSE, inputLiteral, type Literal, type Logic } from './aig';

export function writeAiger({ aig, outputs }: Logic): Uint8Array {
  const { size, inputCount, left, right } = aig;
  const lines = [`aig ${size - 1} ${inputCount} 0 ${outputs.length} ${size - 1 - inputCount}`, ...outputs, ''];
  const bytes = Array.from(lines.join('\n'), (character) => character.charCodeAt(0));
  for (let node = inputCount + 1; node < size; node++)
    for (let delta of [2 * node - right[node], right[node] - left[node]]) {
      for (; delta > 127; delta >>= 7) bytes.push((delta & 127) | 128);
      bytes.push(delta);
    }
  return Uint8Array.from(bytes);
}

export function readAiger(bytes: Uint8Array): Logic {
  let at = 0;
  const line = (): string => {
    const start = at;
    at = bytes.indexOf(10, at) + 1;
    return String.fromCharCode(...bytes.subarray(start, at - 1));
  };
  const delta = (): number => {
    let value = 0;
    for (let shift = 0, byte = 128; byte > 127; shift += 7) value |= ((byte = bytes[at++]) & 127) << shift;
    return value;
  };
  const [, , inputCount, , outputCount, andCount] = line().split(' ').map(Number);
  const outputs = Array.from({ length: outputCount }, () => Number(line()));
  const aig = new Aig(inputCount);
  const literals = [FALSE, ...Array.from({ length: inputCount }, (_, index) => inputLiteral(index))];
  const image = (literal: number): Literal => literals[literal >> 1] ^ (literal & 1);
  for (let k = 0; k < andCount; k++) {
    const first = 2 * literals.length - delta();
    literals.push(aig.and(image(first), image(first - delta())));
  }
  return { aig, outputs: outputs.map(image) };
}
