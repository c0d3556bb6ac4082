declare module 'seek-bzip' {
  interface ByteInput {
    readByte(): number;
    read(buffer: Uint8Array, offset: number, length: number): number;
    eof(): boolean;
  }

  const Bunzip: {
    decode(input: ByteInput, output: { writeByte(byte: number): void }, isMultistream: boolean): void;
  };
  export default Bunzip;
}
