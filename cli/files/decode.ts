import { isUtf8 } from 'node:buffer';

/** A fault in a file as a whole. */
export class UnreadableFile extends Error {
  readonly line: number;

  constructor(message: string, line = 1) {
    super(message);
    this.line = line;
  }
}

const RESAVE = 'Save the file as UTF-8.';

/** Takes what kubectl takes: UTF-8, and UTF-16 behind a byte-order mark. A code page is never guessed. */
export function decode(bytes: Buffer): string {
  const head = bytes.subarray(0, 4).toString('hex');
  if (head === 'fffe0000' || head === '0000feff') throw new UnreadableFile(`This is UTF-32. ${RESAVE}`);
  const utf16 = { fffe: 'utf-16le', feff: 'utf-16be' }[head.slice(0, 4)];
  if (utf16) return new TextDecoder(utf16).decode(bytes);
  if (bytes.includes(0))
    throw new UnreadableFile(`This is not text, or it is UTF-16 without a byte-order mark. ${RESAVE}`);
  if (isUtf8(bytes)) return new TextDecoder().decode(bytes);
  const lines = bytes.toString('latin1').split('\n');
  throw new UnreadableFile(
    `This line is not UTF-8; it may be in a code page such as Windows-1252. ${RESAVE}`,
    lines.findIndex((line) => !isUtf8(Buffer.from(line, 'latin1'))) + 1,
  );
}
