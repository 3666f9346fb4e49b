import { append } from '../../base/collections';
import type { AccessPoint, Route } from './nets';

/** Returns what is left of a net without the branches that must go. The rest of a large net need not be found again. */
export function ripUp(net: Route, mustGo: (accessPoints: AccessPoint[], paths: number[][]) => boolean): Route {
  const joints = new Set([
    ...net.accessPoints.map(({ node }) => node),
    ...net.paths.flatMap((path) => [path[0], path[path.length - 1]]),
  ]);
  const paths = new Set(net.paths.flatMap((path) => splitAt(path, joints)).filter((path) => !mustGo([], [path])));
  const accessPoints = new Set(net.accessPoints.filter((accessPoint) => !mustGo([accessPoint], [])));

  const meeting = new Map<number, (AccessPoint | number[])[]>();
  for (const accessPoint of accessPoints) append(meeting, accessPoint.node, accessPoint);
  for (const path of paths) for (const end of [path[0], path[path.length - 1]]) append(meeting, end, path);
  // Whatever now ends in the air goes too, and so does what that leaves hanging.
  for (const loose = [...meeting.keys()]; loose.length > 0;) {
    const pieces = meeting
      .get(loose.pop()!)!
      .filter((piece) => (Array.isArray(piece) ? paths.has(piece) : accessPoints.has(piece)));
    if (pieces.length !== 1) continue;
    const [piece] = pieces;
    if (!Array.isArray(piece)) accessPoints.delete(piece);
    else if (paths.delete(piece)) loose.push(piece[0], piece[piece.length - 1]);
  }
  return { accessPoints: [...accessPoints], paths: [...paths] };
}

function splitAt(path: number[], joints: Set<number>): number[][] {
  const pieces: number[][] = [];
  for (let from = 0, k = 1; k < path.length; k++) {
    if (!joints.has(path[k])) continue;
    pieces.push(path.slice(from, k + 1));
    from = k;
  }
  return pieces;
}
