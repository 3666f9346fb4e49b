import assert from 'node:assert/strict';
import { Random } from '../../../server/src/base/random';
import { logicCells } from '../../../server/src/db/queries';
import { signOff } from '../../../server/src/flow/timing-report';
import { EARLY } from '../../../server/src/formats/liberty/timing';
import { settleOnLeastPeriod } from '../../../server/src/physical/timing/least-period';
import { reportPath } from '../../../server/src/physical/timing/path-report';
import { clockOf, closeText, counter, slacksOf, timeText } from '../../support/timing';

const CLOCK = 'create_clock -period 10 [get_ports clk]\n';
/** From a to c, one way takes 0.5 + 1 + 2 and the other 0.5 + 1. */
const TWO_WAYS = `module m(input clk, other, d, output y); wire p, q, r, s;
  FF a (.CK(clk), .D(d), .Q(p)); FF b (.CK(other), .D(d), .Q(q)); BUF u (.A(p), .Y(r));
  AND g (.A(q), .B(r), .Y(s)); FF c (.CK(clk), .D(s), .Q(y));
endmodule`;
const BOTH = 'create_clock -name clk -period 10 {clk other}\n';

describe('the timer', () => {
  const cases: [string, string, number | undefined, number | undefined][] = [
    ['one clock', BOTH, 6.25, 1.375],
    ['uncertainty', `${BOTH}set_clock_uncertainty -setup 1 clk; set_clock_uncertainty -hold 0.25 clk`, 5.25, 1.125],
    ['a false path through a pin', `${BOTH}set_false_path -through u/Y`, 8.25, 1.375],
    ['a false path from a cell', `${BOTH}set_false_path -from b`, 6.25, 3.375],
    ['a false path to a pin, for hold alone', `${BOTH}set_false_path -hold -to c/D`, 6.25, undefined],
    ['two cycles, which move hold too', `${BOTH}set_multicycle_path 2 -from a`, 8.25, -6.625],
    ['hold moved back again', `${BOTH}set_multicycle_path 2 -to c; set_multicycle_path -hold 1 -to c`, 16.25, 1.375],
    [
      'a delay that wins over cycles',
      `${BOTH}set_max_delay 4 -to c/D; set_multicycle_path -setup 1 -from a`,
      0.25,
      1.375,
    ],
    ['a case that shuts a gate', `${BOTH}set_case_analysis 0 b/Q`, undefined, undefined],
    ['a disabled arc', `${BOTH}set_disable_timing -from B -to Y g`, 8.25, 1.375],
    ['derates', `${BOTH}set_timing_derate -late 2; set_timing_derate -early 0.5`, 2.75, 0.625],
    ['a faster clock', `${CLOCK}create_clock -period 4 other`, 0.25, 1.375],
    [
      'clock groups',
      `${CLOCK}create_clock -period 4 other; set_clock_groups -asynchronous -group clk -group other`,
      6.25,
      3.375,
    ],
    ['a late clock', `${CLOCK}create_clock -period 10 other; set_clock_latency 3 [get_clocks other]`, 5.25, 3.375],
  ];
  for (const [title, sdc, setup, hold] of cases)
    it(`follows ${title}`, async () => {
      const { timer } = await timeText(TWO_WAYS, sdc);
      assert.deepEqual([slacksOf(timer)['c/D'], slacksOf(timer, EARLY)['c/D']], [setup, hold]);
    });

  it('times ports against a virtual clock, and a reset for recovery and removal', async () => {
    const { timer } = await timeText(
      'module m(input clk, d, r, output y); FF a (.CK(clk), .D(d), .R(r), .Q(y)); endmodule',
      `${CLOCK}create_clock -name v -period 10; set_input_delay -clock v 2 {d r}; set_output_delay -clock v -clock_fall 3 y`,
    );
    assert.deepEqual(slacksOf(timer), { 'a/D': 7.75, 'a/R': 7.25, y: 1.5 });
    assert.deepEqual(slacksOf(timer, EARLY), { 'a/D': 1.875, 'a/R': 1.5, y: 8.5 });
  });

  it('lets a latch borrow, passes the time on, and finds the least period', async () => {
    const design = `module m(input clk, d, output y); wire n, q; INV i (.A(clk), .Y(n));
      LATCH l (.CK(n), .D(d), .Q(q)); FF f (.CK(clk), .D(q), .Q(y)); endmodule`;
    const at = async (delay: number) => (await timeText(design, `${CLOCK}set_input_delay -clock clk ${delay} d`)).timer;
    assert.deepEqual(slacksOf(await at(3)), { 'l/D': 2, 'f/D': 4.25 });
    assert.deepEqual(slacksOf(await at(7)), { 'l/D': 0, 'f/D': 2.25 });
    assert.deepEqual(slacksOf(await at(11)), { 'l/D': -1.25, 'f/D': -0.5 });
    assert.ok(Math.abs(settleOnLeastPeriod([await at(7)]) - 7.75) < 0.0025);
  });

  it('makes a generated clock as late as its divider', async () => {
    const { timer } = await timeText(
      `module m(input clk, d, output y); wire h, n, p; FF div (.CK(clk), .D(n), .Q(h)); INV i (.A(h), .Y(n));
        FF a (.CK(clk), .D(d), .Q(p)); FF b (.CK(h), .D(p), .Q(y)); endmodule`,
      `${CLOCK}create_generated_clock -name half -source clk -divide_by 2 div/Q; set_propagated_clock [all_clocks]`,
    );
    assert.deepEqual([slacksOf(timer)['b/D'], slacksOf(timer, EARLY)['b/D']], [9.75, -0.125]);
  });

  it("checks a clock's enable against the whole pulse", async () => {
    const { timer } = await timeText(
      'module m(input clk, e, d, output y); wire g; AND gate (.A(clk), .B(e), .Y(g)); FF a (.CK(g), .D(d), .Q(y)); endmodule',
      `${CLOCK}set_input_delay -clock clk 2 e`,
    );
    assert.deepEqual([slacksOf(timer)['gate/B'], slacksOf(timer, EARLY)['gate/B']], [8, -3]);
  });

  it('gives back the pessimism of a shared clock buffer', async () => {
    const { timer } = await timeText(
      'module m(input clk, output y); wire c; BUF u (.A(clk), .Y(c)); FF a (.CK(c), .D(y), .Q(y)); endmodule',
      `${CLOCK}set_propagated_clock clk; set_timing_derate -clock -late 1.5; set_timing_derate -clock -early 0.5`,
    );
    assert.deepEqual([slacksOf(timer)['a/D'], slacksOf(timer, EARLY)['a/D']], [9.25, 0.375]);
  });

  it('reports loops, gaps in the constraints, short pulses and misses on their lines', async () => {
    const design = `module m(input clk, other, d, output y); wire p, q;
      AND x (.A(d), .B(q), .Y(p)); AND w (.A(p), .B(d), .Y(q));
      FF a (.CK(clk), .D(q), .Q(y));
      FF b (.CK(other), .D(d));
    endmodule`;
    const { db, setup, diagnostics } = await timeText(
      design,
      'create_clock -period 0.5 clk; set_input_delay -clock clk 0 {d other}',
    );
    const { figures } = signOff(db, setup, { of: () => undefined }, diagnostics);
    const found = diagnostics
      .sorted()
      .flatMap(({ line, code }) => (code.startsWith('timing') ? `${line} ${code}` : []));
    assert.deepEqual(found.sort(), [
      '1 timing/unconstrained',
      '2 timing/loop',
      '3 timing/pulse',
      '3 timing/setup',
      '4 timing/unconstrained',
    ]);
    assert.equal(figures.unconstrained, 2);
  });

  it('times no path from a supply port to an output that is tied to it', async () => {
    const design = "module m(input clk, a, output y, z); assign z = 1'b0; not (y, a); endmodule";
    assert.deepEqual(Object.keys(slacksOf((await closeText(design, clockOf(4))).freshTimer())), ['y']);
  });

  it('prints a path whose lines add up', async () => {
    const { timer } = await timeText(TWO_WAYS, BOTH);
    const text = reportPath(timer, timer.worstEnd()!).join('\n');
    assert.match(
      text,
      /^Startpoint: a\/CK[^]*0\.500 +0\.500 . a\/Q[^]*2\.000 +3\.500 . g\/Y[^]*9\.750 +data required[^]*6\.250 +slack \(MET\)$/,
    );
  });

  it('agrees with a fresh timer after edits and undos, and times only what they touched', async () => {
    const { db, freshTimer } = await closeText(counter(8), clockOf(4), { layout: { route: false } });
    for (const { id } of logicCells(db)) db.setStatus(id, 'placed');
    const [timer, random, mark] = [freshTimer(), new Random(1), db.mark()];
    const first = slacksOf(timer);
    for (let step = 0; step < 30; step++) {
      const cell = logicCells(db)[random.below(logicCells(db).length)];
      const [a, b] = db.pinsOf(cell.id).filter(({ direction }) => direction === 'input');
      if (step % 2 || !b || cell.type!.sequential) db.place(cell.id, { ...cell, x: cell.x + 9000 });
      else
        for (const [pin, net] of [
          [a.id, b.net],
          [b.id, a.net],
        ])
          db.connect(pin, net);
      timer.update();
      assert.deepEqual(slacksOf(timer), slacksOf(freshTimer()));
    }
    assert.notDeepEqual(slacksOf(timer), first);
    db.undo(mark);
    timer.update();
    assert.deepEqual(slacksOf(timer), first);
    const port = db.ports.all().find(({ name }) => name === 'a[7]')!;
    db.updatePort(port.id, { parts: [] });
    assert.ok(timer.update() < db.nets.size / 4);
  });
});
