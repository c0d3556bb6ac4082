// AssemblyScript. What both kernels use.

export const VECTOR: usize = 16;

export function addTo(address: usize, value: v128): void {
  v128.store(address, f32x4.add(v128.load(address), value));
}
