import assert from 'node:assert/strict';
import { Random } from '../../../server/src/base/random';
import { logicCells } from '../../../server/src/db/queries';
import { unproved } from '../../../server/src/physical/optimise/equivalence';
import { logicOf } from '../../../server/src/physical/optimise/logic';
import { isSatisfiable } from '../../../server/src/base/satisfy';
import { clockOf, counter, timeText } from '../../support/timing';

describe('the proof of equivalence', () => {
  it('has a solver that agrees with trying every assignment', () => {
    const random = new Random(1);
    const answers = Array.from({ length: 300 }, () => {
      const clauses = Array.from({ length: 44 }, () => [0, 1, 2].map(() => random.below(18)));
      const holds = (row: number) =>
        clauses.every((clause) => clause.some((literal) => ((row >> (literal >> 1)) & 1) !== (literal & 1)));
      const expected = Array.from({ length: 512 }, (_, row) => row).some(holds);
      assert.equal(isSatisfiable(9, clauses, 1e5), expected);
      return expected;
    });
    assert.equal(new Set(answers).size, 2);
  });

  it('accepts exchanged inputs, and finds a wrong net, a wrong gate, a wrong clock and a lost register', async () => {
    const { db } = await timeText(counter(6), clockOf(4), {});
    const [given, mark] = [logicOf(db), db.mark()];
    const cellOf = (type: string) => logicCells(db).filter((cell) => cell.type!.name === type)[3];
    const pinOf = (type: string, name: string) => db.pinsOf(cellOf(type).id).find((pin) => pin.name === name)!;
    const after = (edit: () => unknown) => {
      edit();
      const doubts = unproved(given, db);
      db.undo(mark);
      return doubts;
    };
    const [a, b] = ['A', 'B'].map((name) => pinOf('sw_or2', name));
    assert.deepEqual(
      after(() => [db.connect(a.id, b.net), db.connect(b.id, a.net)]),
      [],
    );
    assert.deepEqual(
      after(() => db.connect(a.id, b.net)),
      ['r4/D', 'r5/D'],
    );
    assert.deepEqual(
      after(() => db.resize(cellOf('sw_or2').id, cellOf('sw_and2').macro, cellOf('sw_and2').type)),
      ['r4/D', 'r5/D'],
    );
    assert.deepEqual(
      after(() => db.connect(pinOf('sw_dff', 'CLK').id, a.net)),
      ['r3/CLK'],
    );
    assert.ok(after(() => db.removeInstance(cellOf('sw_dff').id)).includes('r3'));
  });
});
