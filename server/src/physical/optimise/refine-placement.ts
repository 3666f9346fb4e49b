import { groupBy, indices } from '../../base/collections';
import { inRow, isMirrored, isUpsideDown } from '../../base/isometry';
import type { Random } from '../../base/random';
import type { Database } from '../../db/database';
import { logicCells } from '../../db/queries';
import { cellBox, isFixed, isPlaced, placementBlockages, rowBox } from '../../db/shapes';
import { anneal, type AnnealOptions } from '../place/anneal';
import { freeSpans } from '../place/fill';
import { problemOf, sitesOf } from '../place/problem';

/**
 * Anneals a legal placement where it is, by the nets' weights. With `keepsGaps`, each cell takes the empty sites after
 * it along, so that room which was left for wires stays. Rows that are not one even block are left alone.
 */
export function refinePlacement(db: Database, options: AnnealOptions, keepsGaps: boolean, random: Random): void {
  const { site } = db.process;
  const { core } = db.floorplan;
  const rows = db.rows.all().sort((a, b) => a.y - b.y);
  const sites = Math.floor((core.x1 - core.x0) / site.width);
  const isEven = rows.every(
    (row, k) =>
      row.y === core.y0 + k * site.height &&
      row.x === core.x0 &&
      isUpsideDown(row.orientation) === (isUpsideDown(rows[0].orientation) !== (k % 2 === 1)),
  );
  const logic = logicCells(db);
  if (!isEven || logic.some(({ macro }) => macro.height !== site.height)) return;
  const cells = logic.sort((a, b) => a.y - b.y || a.x - b.x);
  const inRows = groupBy(cells, ({ y }) => y);
  const obstacles = [
    ...db.instances
      .all()
      .filter((one) => one.physical && isPlaced(one))
      .map(cellBox),
    ...placementBlockages(db),
  ];
  const column = (x: number): number => Math.round((x - core.x0) / site.width);

  // What is not free in a row stands there as a frozen cell.
  const blocks: { row: number; site: number; width: number }[] = [];
  const pads: number[] = [];
  rows.forEach((row, k) => {
    const box = rowBox(row);
    const spans = freeSpans(
      box,
      obstacles.filter(({ y0, y1 }) => y0 < box.y1 && y1 > box.y0),
      site.width,
    );
    const edges = [0, ...spans.flat().map(column), sites];
    for (let at = 0; at < edges.length; at += 2)
      if (edges[at + 1] > edges[at]) blocks.push({ row: k, site: edges[at], width: edges[at + 1] - edges[at] });
    inRows.get(row.y)?.forEach(({ x, macro }, place, own) => {
      const end = Math.min(own[place + 1]?.x ?? Infinity, spans.find(([, to]) => to > x)?.[1] ?? x);
      const width = sitesOf(macro, db.process);
      pads.push(keepsGaps ? Math.max(0, Math.min(2 * width, column(end) - column(x) - width)) : 0);
    });
  });
  if (pads.length !== cells.length) return;
  const problem = problemOf(db, cells, Int32Array.from(pads));
  // The annealer takes its lowest row to be upright. Where it is not, each pin is turned over instead.
  if (isUpsideDown(rows[0].orientation))
    for (const pin of problem.nets.flatMap(({ pins }) => pins))
      [pin.low, pin.high] = [site.height - pin.high, site.height - pin.low];
  const arrangement = {
    rows: rows.length,
    sites,
    row: Int32Array.from([...cells.map(({ y }) => (y - core.y0) / site.height), ...blocks.map(({ row }) => row)]),
    site: Int32Array.from([...cells.map(({ x }) => column(x)), ...blocks.map((block) => block.site)]),
    mirrored: Uint8Array.from([
      ...cells.map(({ orientation }) => Number(isMirrored(orientation))),
      ...blocks.map(() => 0),
    ]),
  };
  const widths = Int32Array.from([...problem.widths, ...blocks.map(({ width }) => width)]);
  const frozen = Uint8Array.from(indices(widths.length), (k) => Number(k >= cells.length || isFixed(cells[k])));
  anneal({ ...problem, widths }, arrangement, { ...options, frozen }, random);
  cells.forEach((cell, k) => {
    const row = rows[arrangement.row[k]];
    const [x, orientation] = [
      core.x0 + arrangement.site[k] * site.width,
      inRow(arrangement.mirrored[k] === 1, isUpsideDown(row.orientation)),
    ];
    if (!frozen[k] && (x !== cell.x || row.y !== cell.y || orientation !== cell.orientation))
      db.place(cell.id, { x, y: row.y, orientation });
  });
}
