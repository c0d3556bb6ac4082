const CHUNK_CHARACTERS = 1 << 18;
const encoder = new TextEncoder();

/** Gathers a writer's output as chunks of bytes, since a large design does not fit in one string. */
export class ChunkWriter {
  private readonly chunks: Uint8Array[] = [];
  private pending = '';

  write(text: string): void {
    this.pending += text;
    if (this.pending.length >= CHUNK_CHARACTERS) this.flush();
  }

  finish(): Uint8Array[] {
    this.flush();
    return this.chunks;
  }

  private flush(): void {
    if (this.pending !== '') this.chunks.push(encoder.encode(this.pending));
    this.pending = '';
  }
}
