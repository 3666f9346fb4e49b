import assert from 'node:assert/strict';
import fc from 'fast-check';
import { Diagnostics } from '../../server/src/base/diagnostics/diagnostic';
import { SourceFile } from '../../server/src/base/source';
import { readSettings } from '../../server/src/formats/settings/settings';
import { mutated, trials } from '../support/properties';

/** Format version 1 as users have stored it. It must go on opening whole: add to it, and change nothing. */
const VERSION_1 = `{
  "$schema": "schemas/slicewright.schema.json", "version": 1, "top": "alu", "seed": 7,
  "sources": ["alu.v"], "includeDirs": ["inc"], "defines": { "W": "8" }, "parameters": { "N": 4, "K": "8'hff" },
  "lef": ["tech.lef"], "lib": ["cells.lib"], "gds": ["cells.gds"],
  "extract": { "method": "wave", "seeds": ["acc"], "maxIrregularity": 0.5, "minSlices": 4, "minShare": 0.7 },
  "layout": {
    "style": "channels", "layers": 3, "aspect": 1.5, "utilisation": 0.8, "route": true, "regularity": true,
    "ports": { "a": "left", "clk": { "side": "top", "at": 40 } }, "gdsLayers": { "metal1": [49, 0] },
    "channels": {
      "merge": false, "widthFactor": 2, "window": 16, "minDensity": 1, "related": [["s", "sn"]],
      "priorities": ["clk"], "dataOrder": ["a"], "feedCell": "FILL"
    }
  },
  "generate": {
    "params": "a.par", "sample": "a.cif", "set": { "bits": 8, "name": "x" }, "read": [1], "top": "array",
    "maxSteps": 1000, "maxDepth": 100, "maxInstances": 1000
  },
  "compact": {
    "rules": "coarse", "frozen": ["pad"], "sized": { "bit": { "width": 40 } }, "weights": { "bit:bit:1": 8 },
    "keepTransistors": true, "sampleLambda": 0.2
  },
  "cell": {
    "subckt": "nand2", "pitch": 10, "rules": "scmos", "wellEdge": 4, "fold": "free", "turn": true, "metals": 3,
    "integerBudget": 40, "nodeLimit": 100, "power": "vdd", "ground": "gnd", "dynamic": ["x"], "critical": ["y"],
    "chains": [["M1", "M2"]], "bristles": { "a": { "side": "top", "at": 3 } }, "subckts": { "nor2": { "power": "vcc" } }
  },
  "map": { "target": "garp", "goal": "area", "maxDelay": 9.5, "duplicate": 1, "compound": false, "rearrange": false },
  "allocate": {
    "steps": 8, "pipelined": true, "width": 12, "registers": 9, "registerSize": 0.5, "effort": 2, "sweep": false,
    "units": { "multiplier": { "delay": 3, "pipelined": true, "size": 4, "time": 0.9 } },
    "weights": { "muxInputs": 1, "wires": 2, "tracks": 3, "longestWire": 4, "critical": 2 }
  }
}`;

function read(text) {
  const diagnostics = new Diagnostics();
  const { settings } = readSettings(new SourceFile('slicewright.json', text), diagnostics);
  return { settings, said: diagnostics.all.map(({ line, severity, message }) => `${line} ${severity} ${message}`) };
}

describe('reading settings', () => {
  it('opens a file of format version 1 whole', () => {
    const { settings, said } = read(VERSION_1);
    assert.deepEqual([JSON.stringify(settings), said], [JSON.stringify(JSON.parse(VERSION_1)), []]);
  });

  it('asks for a newer release, and nothing else, of a newer format', () => {
    assert.match(read('{\n"version": 2, "new": 1, "top": [] }').said.join('\n'), /^2 error .*needs a newer.*$/);
  });

  it('names the cause of bad JSON', () => {
    assert.match(read('{\n"top": “alu” }').said.join(), /^2 error .*straight double quotes/);
    assert.match(read('{\n"top":\u00a0"alu" }').said.join(), /^2 error .*not a plain space/);
    assert.match(read('{\n"top": "alu"\n"seed": 1 }').said.join(), /^3 error .*Comma expected/);
  });

  it('says so wherever the file is cut off', () => {
    for (let length = 1; length < VERSION_1.length; length++)
      assert.match(read(VERSION_1.slice(0, length)).said.join(), /error .*cut off/, VERSION_1.slice(0, length));
  });

  it('warns of a key that is given twice', () => {
    const { settings, said } = read('{ "layout": { "layers": 2,\n"layers": 3 } }');
    assert.deepEqual(
      [settings.layout.layers, said],
      [3, ['2 warning layers is given twice, and only this one counts.']],
    );
  });

  it('property: mutated text gives settings or an error', () => {
    fc.assert(
      fc.property(mutated(VERSION_1), (text) => {
        const { settings, said } = read(text);
        if (said.some((line) => / error /.test(line))) assert.deepEqual(settings, {});
        else assert.equal(read(JSON.stringify(settings)).said.join().includes(' error '), false);
      }),
      trials(300),
    );
  });
});
