/** A real Slurm of one node on 127.0.0.1, which shares no key, port or file with one that the machine may have. */
import { type ChildProcess, execFileSync, spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, openSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { type AddressInfo, createServer } from 'node:net';
import { hostname, tmpdir, userInfo } from 'node:os';
import { delimiter, join } from 'node:path';
import { setTimeout } from 'node:timers/promises';

export const SLURM_PROGRAMS = ['munged', 'slurmctld', 'slurmd', 'sbatch', 'squeue', 'scancel', 'scontrol', 'sinfo'];
/** Debian has the daemons in a folder that only root's PATH has. */
export const SLURM_PATH = `${process.env.PATH}${delimiter}/usr/sbin`;

/** The daemons listen on the address of the machine's own name, whatever the configuration calls the node. */
export function isOwnNameLocal(): boolean {
  const entries = readFileSync('/etc/hosts', 'utf8')
    .split('\n')
    .map((line) => line.replace(/#.*/, '').trim().split(/\s+/));
  return (
    entries.find(([address, ...names]) => !address.includes(':') && names.includes(hostname()))?.[0] === '127.0.0.1'
  );
}

/** A guard against hangs on a busy machine. */
const PATIENCE_MS = 120_000;

export async function until<T>(what: string, look: () => T | Promise<T>): Promise<NonNullable<T>> {
  for (const start = Date.now(); Date.now() - start < PATIENCE_MS; await setTimeout(100)) {
    const found = await look();
    if (found) return found;
  }
  throw new Error(`Waited in vain for ${what}`);
}

async function freePorts(count: number): Promise<number[]> {
  const servers = Array.from({ length: count }, () => createServer().listen(0, '127.0.0.1'));
  await Promise.all(servers.map((server) => once(server, 'listening')));
  const ports = servers.map((server) => (server.address() as AddressInfo).port);
  await Promise.all(servers.map((server) => once(server.close(), 'close')));
  return ports;
}

export class TestFarm {
  readonly folder = mkdtempSync(join(tmpdir(), 'slurm-'));
  readonly env = { ...process.env, PATH: SLURM_PATH, SLURM_CONF: join(this.folder, 'slurm.conf') };
  ports: number[] = [];
  private readonly daemons = new Map<string, ChildProcess>();
  private isUp = false;

  /** `settings` are more lines for slurm.conf. */
  static async start(cores: number, settings = ''): Promise<TestFarm> {
    if (!isOwnNameLocal()) throw new Error(`/etc/hosts does not give ${hostname()} the address 127.0.0.1`);
    for (let attempt = 1; ; attempt++) {
      const farm = new TestFarm();
      try {
        await farm.launch(cores, settings);
        return farm;
      } catch (error) {
        await farm.stop();
        // Another program may take a port between its choice and its use.
        if (attempt === 3 || !String(error).includes('already in use')) throw error;
      }
    }
  }

  run(program: string, ...args: string[]): string {
    return execFileSync(program, args, { env: this.env, encoding: 'utf8', stdio: 'pipe' });
  }

  async stop(): Promise<void> {
    try {
      if (!this.isUp) return;
      // Tasks would outlive their daemon.
      this.run('scancel', `--user=${userInfo().uid}`);
      await until('the jobs to end', () => this.run('squeue', '--noheader') === '');
    } finally {
      for (const daemon of [...this.daemons.values()].reverse()) {
        if (daemon.exitCode === null && daemon.kill('SIGKILL')) await once(daemon, 'exit');
      }
      rmSync(this.folder, { recursive: true, force: true, maxRetries: 5 });
    }
  }

  private async launch(cores: number, settings: string): Promise<void> {
    const at = (name: string) => join(this.folder, name);
    const [user, host] = [userInfo().username, hostname().split('.')[0]];
    this.ports = await freePorts(2);
    for (const name of ['state', 'spool']) mkdirSync(at(name));
    writeFileSync(at('munge.key'), randomBytes(128), { mode: 0o600 });
    const configuration = `ClusterName=test
SlurmctldHost=${host}(127.0.0.1)
SlurmctldPort=${this.ports[0]}
SlurmdPort=${this.ports[1]}
CommunicationParameters=NoInAddrAny,NoCtldInAddrAny
SlurmUser=${user}
SlurmdUser=${user}
AuthType=auth/munge
AuthInfo=socket=${at('munge.socket')}
StateSaveLocation=${at('state')}
SlurmdSpoolDir=${at('spool')}
SlurmctldPidFile=${at('slurmctld.pid')}
SlurmdPidFile=${at('slurmd.pid')}
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
SchedulerParameters=batch_sched_delay=0,sched_interval=1,sched_min_interval=0
SlurmdParameters=config_overrides
MessageTimeout=60
BatchStartTimeout=120
ReturnToService=2
NodeName=node NodeHostname=${host} NodeAddr=127.0.0.1 CPUs=${cores} RealMemory=64000
PartitionName=main Nodes=node Default=YES State=UP
PartitionName=other Nodes=node State=UP
${settings}
`;
    writeFileSync(this.env.SLURM_CONF, configuration);
    const files = ['key-file=munge.key', 'socket=munge.socket', 'pid-file=munge.pid', 'seed-file=munge.seed'];
    // --force, since munged would have its socket's folder open to all users.
    this.spawn(
      'munged',
      '--foreground',
      '--force',
      '--origin=127.0.0.1',
      ...files.map((file) => `--${file.replace('=', () => `=${this.folder}/`)}`),
    );
    await this.waitFor('munge', ['--no-input', `--socket=${at('munge.socket')}`], /^MUNGE:/);
    this.spawn('slurmctld', '-D', '-c');
    await this.waitFor('scontrol', ['ping'], / is UP/);
    this.spawn('slurmd', '-D', '-N', 'node');
    await this.waitFor('sinfo', ['--noheader', '--format=%T'], /^idle$/m);
    this.isUp = true;
  }

  private spawn(program: string, ...args: string[]): void {
    const log = openSync(join(this.folder, `${program}.log`), 'w');
    this.daemons.set(program, spawn(program, args, { env: this.env, stdio: ['ignore', log, log] }));
  }

  private waitFor(program: string, args: string[], answer: RegExp): Promise<boolean> {
    return until(`${program} to answer`, () => {
      for (const [name, { exitCode, signalCode }] of this.daemons) {
        if ((exitCode ?? signalCode) !== null) throw new Error(readFileSync(join(this.folder, `${name}.log`), 'utf8'));
      }
      try {
        return answer.test(this.run(program, ...args));
      } catch {
        return false;
      }
    });
  }
}
