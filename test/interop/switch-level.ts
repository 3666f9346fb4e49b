import assert from 'node:assert/strict';
import type { Verdict } from './mask-rules';

/** Undefined is an unknown level. */
type Level = 0 | 1 | undefined;

const MOST_ROUNDS = 2000;

/**
 * Simulates an extracted circuit. A net takes its level from the strongest path to a driven net, and keeps it when there is
 * none. A path is as strong as its weakest transistor, and holes are half as mobile as electrons.
 */
export class Circuit {
  private readonly levels: Level[];
  private readonly driven = new Map<number, Level>();
  private readonly channels: { gate: number; opensAt: number; strength: number; to: number }[][];

  constructor(private readonly extracted: Verdict) {
    this.levels = extracted.nets.map(() => undefined);
    this.channels = extracted.nets.map(() => []);
    for (const { kind, gate, ends, width, length } of extracted.transistors) {
      assert.equal(ends.length, 2, 'a transistor has its two ends on one net');
      const channel = { gate, opensAt: kind === 'n' ? 1 : 0, strength: ((kind === 'n' ? 2 : 1) * width) / length };
      this.channels[ends[0]].push({ ...channel, to: ends[1] });
      this.channels[ends[1]].push({ ...channel, to: ends[0] });
    }
    this.drive({ vdd: 1, gnd: 0 });
  }

  /** Holds the labelled nets at these levels, or lets go of those given none, and lets the circuit settle. */
  drive(levels: Record<string, number | undefined>) {
    for (const [label, level] of Object.entries(levels)) {
      if (level === undefined) this.driven.delete(this.net(label));
      else this.driven.set(this.net(label), (this.levels[this.net(label)] = level as Level));
    }
    for (let round = 0; this.step(); round++) assert.ok(round < MOST_ROUNDS, 'the circuit does not settle');
  }

  level(label: string) {
    return this.levels[this.net(label)];
  }

  private net(label: string) {
    const nets = this.extracted.nets.flatMap(({ labels }, k) => (labels.includes(label) ? [k] : []));
    assert.equal(nets.length, 1, `${label} names ${nets.length} nets`);
    return nets[0];
  }

  private step() {
    const [sure, maybe] = [false, true].map((unknownConducts) =>
      [0, 1].map((level) => this.pulls(level, unknownConducts)),
    );
    let changed = false;
    this.levels.forEach((before, net) => {
      if (this.driven.has(net)) return;
      const wins = (level) =>
        sure[level][net] > maybe[1 - level][net] || (before === level && maybe[1 - level][net] === 0);
      this.levels[net] = wins(0) ? 0 : wins(1) ? 1 : undefined;
      changed ||= this.levels[net] !== before;
    });
    return changed;
  }

  /** For each net, the strength of its best path to a net that is driven to `level`. */
  private pulls(level: number, unknownConducts: boolean) {
    const strengths = this.levels.map((_, net) => (this.driven.get(net) === level ? Infinity : 0));
    const pending = [...this.driven.keys()].filter((net) => strengths[net] > 0);
    for (const net of pending) {
      for (const { gate, opensAt, strength, to } of this.channels[net]) {
        const conducts = this.levels[gate] === opensAt || (unknownConducts && this.levels[gate] === undefined);
        const reached = Math.min(strength, strengths[net]);
        if (!conducts || this.driven.has(to) || reached <= strengths[to]) continue;
        strengths[to] = reached;
        pending.push(to);
      }
    }
    return strengths;
  }
}

/** The bits of a number, on the nets `name0`, `name1` and so on. */
export function bus(name: string, width: number, value: number | undefined) {
  return Object.fromEntries(
    Array.from({ length: width }, (_, k) => [name + k, value === undefined ? value : (value >> k) & 1]),
  );
}
