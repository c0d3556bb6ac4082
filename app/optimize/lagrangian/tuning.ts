const env = (globalThis as any).process.env;
export const tune = (name: string, value: number): number => Number(env[name] ?? value);
