/** The project file's table of Monte Carlo runs. */
import { crc32 } from 'node:zlib';
import type { WholeClockFigures } from '../../app/clock/model/figures.ts';
import type { ClockChoice } from '../../app/clock/model/probe.ts';
import type { EndpointRisk, SpreadSource, TimingYield } from '../../app/clock/yield/report.ts';
import type { ClockFigures } from '../../app/clock/network/figures.ts';
import type { Variation } from '../../app/clock/variation/model.ts';
import type { SkewStatistics } from '../../app/clock/variation/statistics.ts';
import type { Trials } from '../../app/clock/variation/trials.ts';
import { UserError } from '../../app/common/errors.ts';
import { damaged } from '../project/failures.ts';
import type { Statements } from '../project/statements.ts';

export interface RunSettings {
  variation: Variation;
  skewLimitPs: number | null;
  /** Present in a run of a design's whole clock. */
  wholeClock?: ClockChoice;
}

export interface WholeRunFigures extends WholeClockFigures {
  /** The clock's name again, where a network's run has its net. */
  net: string;
  timingYield: TimingYield;
  endpointsAtRisk: EndpointRisk[];
  spreadSources: SpreadSource[];
}

export type SubjectFigures = ClockFigures | WholeRunFigures;

export interface RunRecord {
  run: number;
  revision: number;
  /** ISO 8601, in UTC. */
  created: string;
  seed: number;
  settings: RunSettings;
  figures: SubjectFigures & SkewStatistics;
}

type Row = Omit<RunRecord, 'settings' | 'figures'> & { settings: string; figures: string };
const SELECT = 'SELECT id AS run, revision, created, seed, settings, figures FROM clock_runs';

const bytesOf = (array: Float32Array | Float64Array): Uint8Array =>
  new Uint8Array(array.buffer, array.byteOffset, array.byteLength);

function stored({ skews, sinkSums }: Trials): [checksum: number, skews: Uint8Array, sinkSums: Uint8Array] {
  return [crc32(bytesOf(sinkSums), crc32(bytesOf(skews))), bytesOf(skews), bytesOf(sinkSums)];
}

export class RunTable {
  private readonly sql: Statements;

  constructor(sql: Statements) {
    this.sql = sql;
  }

  list(): RunRecord[] {
    return this.sql.rows<Row>(`${SELECT} ORDER BY id`).map((row) => this.toRecord(row));
  }

  get(run: number): RunRecord {
    const [row] = this.sql.rows<Row>(`${SELECT} WHERE id = ?`, run);
    if (!row) throw new UserError(`${this.sql.path} has no Monte Carlo run ${run}.`);
    return this.toRecord(row);
  }

  trials(run: number): Trials {
    const query = 'SELECT checksum, skews, sink_sums AS sums FROM clock_runs WHERE id = ?';
    const [row] = this.sql.rows<{ checksum: number; skews: Uint8Array; sums: Uint8Array }>(query, run);
    const isWhole = row && row.skews.length > 0 && row.skews.length % 4 === 0 && row.sums.length % 8 === 0;
    if (!isWhole || crc32(row.sums, crc32(row.skews)) !== row.checksum) {
      throw damaged(this.sql.path, `the trials of run ${run} have changed`);
    }
    // Copied, because a typed array must be aligned.
    const [skews, sums] = [row.skews, row.sums].map((bytes) => new Uint8Array(bytes).buffer);
    return { skews: new Float32Array(skews), sinkSums: new Float64Array(sums) };
  }

  add({ revision, seed, settings, figures }: Omit<RunRecord, 'run' | 'created'>, trials: Trials): RunRecord {
    const head = [revision, new Date().toISOString(), seed, JSON.stringify(settings), JSON.stringify(figures)];
    const insert = 'INSERT INTO clock_runs VALUES (NULL, ?, ?, ?, ?, ?, ?, ?, ?)';
    return this.get(this.sql.change(() => this.sql.run(insert, ...head, ...stored(trials))));
  }

  /** Replaces a run of `oldTrials` trials by a longer one. */
  extend({ run, settings, figures }: RunRecord, trials: Trials, oldTrials: number): RunRecord {
    this.sql.change(() => {
      if (this.get(run).figures.trials !== oldTrials) {
        throw new UserError(`Run ${run} was extended by another process meanwhile, so these trials were not saved.`);
      }
      const update =
        'UPDATE clock_runs SET settings = ?, figures = ?, checksum = ?, skews = ?, sink_sums = ? WHERE id = ?';
      this.sql.run(update, JSON.stringify(settings), JSON.stringify(figures), ...stored(trials), run);
    });
    return this.get(run);
  }

  private toRecord(row: Row): RunRecord {
    return { ...row, settings: this.sql.parse(row.settings), figures: this.sql.parse(row.figures) };
  }
}
