// A reader that has seen enough, such as `head`, is no failure.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') throw error;
});

const args = process.argv.slice(2);
// The worker loads the optimisers while this thread loads the commands.
if (args[0] === 'optimize') (await import('./progress.ts')).expectJob('optimize');
const { run } = await import('./program.ts');
process.exitCode = await run(args);

export {};
