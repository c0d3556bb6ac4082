/** Times one algorithm in a thread of its own, so that no other has shaped the compiled code or the heap. */
import { parentPort, workerData } from 'node:worker_threads';
import { solveNet } from '../../app/buffering/solve.ts';
import { timed, type Job, type Point } from './measure.ts';

const { problems, options } = workerData as Job;

parentPort!.postMessage(
  timed(() =>
    problems.map((problem): Point[] => {
      const { points } = solveNet(problem, options);
      points[points.length - 1].solution();
      return points.map(({ cost, requiredTime }) => ({ cost, requiredTime }));
    }),
  ),
);
