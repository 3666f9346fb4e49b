import { gunzipSync } from 'node:zlib';
import { Refusal } from '../base/diagnostics/diagnostic';
import { LIMITS } from '../base/limits';
import { isGds } from './gds/records';

/** Unpacks gzip, and passes anything else through. */
export function unpack(bytes: Uint8Array, path: string): Uint8Array {
  if (bytes[0] !== 0x1f || bytes[1] !== 0x8b) return bytes;
  try {
    return gunzipSync(bytes, { maxOutputLength: LIMITS.fileBytes });
  } catch (error) {
    if (error instanceof RangeError)
      throw new Refusal('file/limit', `${path} unpacks to over ${LIMITS.fileBytes / 1e6} MB.`);
    throw new Refusal('file/unreadable', `${path} is gzip, but is damaged or cut off.`);
  }
}

/** The one place where bytes become text: gzip, byte-order marks, UTF-16 and legacy code pages. */
export function decodeText(packed: Uint8Array, path: string): string {
  const bytes = unpack(packed, path);
  if (isGds(bytes)) throw new Refusal('file/unreadable', `${path} is GDSII, where text is expected.`);
  if (isUtf32(bytes)) throw new Refusal('file/unreadable', `${path} is saved as UTF-32. Save it as UTF-8.`);
  // Files that were joined end to end keep their byte-order marks.
  const text = decode(bytes).replaceAll('\ufeff', '');
  if (text.slice(0, 4096).replace(/\0+$/, '').includes('\0')) {
    throw new Refusal('file/unreadable', `${path} is binary, not text.`);
  }
  // DOS editors end a file with Ctrl-Z, and some tools pad it with zeros.
  let end = text.length;
  while (end > 0 && (text.charCodeAt(end - 1) === 0 || text.charCodeAt(end - 1) === 26)) end--;
  return text.slice(0, end);
}

function isUtf32([a, b, c, d]: Uint8Array): boolean {
  return (a === 0xff && b === 0xfe && c === 0 && d === 0) || (a === 0 && b === 0 && c === 0xfe && d === 0xff);
}

function decode(bytes: Uint8Array): string {
  const zerosAt = (first: number): boolean =>
    bytes.length >= 6 && [0, 2, 4].every((i) => bytes[first + i] === 0 && bytes[1 - first + i] !== 0);
  if ((bytes[0] === 0xff && bytes[1] === 0xfe) || zerosAt(1)) return new TextDecoder('utf-16le').decode(bytes);
  if ((bytes[0] === 0xfe && bytes[1] === 0xff) || zerosAt(0)) return new TextDecoder('utf-16be').decode(bytes);
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(bytes);
  } catch {
    // The formats' own words are ASCII, so which code page it was matters only to comments.
    return new TextDecoder('latin1').decode(bytes);
  }
}
