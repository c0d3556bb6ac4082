import type { TrialKernel } from '../../app/clock/variation/simd-trials.ts';

/** The build fills this in, as base 64. */
declare const BUILT_CLOCK_KERNEL: string | undefined;

/** TypeScript declares it only among the DOM's types. */
declare const WebAssembly: {
  compile(binary: Uint8Array): Promise<KernelModule>;
  Instance: new (module: KernelModule) => { exports: TrialKernel };
};

/** Compiled code. Posting it to a worker shares it. */
export type KernelModule = object;

export async function loadKernel(): Promise<KernelModule> {
  return WebAssembly.compile(
    typeof BUILT_CLOCK_KERNEL === 'string'
      ? Buffer.from(BUILT_CLOCK_KERNEL, 'base64')
      : await (await import('./kernel-source.ts')).compiledKernel(),
  );
}

export const instantiate = (module: KernelModule): TrialKernel => new WebAssembly.Instance(module).exports;
