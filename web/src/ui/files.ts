/** More than any server accepts by default, and about as much as a tab can edit. */
const mostBytes = 64 << 20;

/** Reads a text file however it was saved: UTF-8, UTF-16, UTF-32 or Windows-1252, with any line ends. */
export async function readText(file: File): Promise<string> {
  if (file.size > mostBytes)
    throw new Error(`${file.name} is larger than ${mostBytes >> 20} MB; use the command line for it`);
  const text = decode(new Uint8Array(await file.arrayBuffer()));
  if (text.includes("\0")) throw new Error(`${file.name} is not a text file; unpack it, or save it as plain text`);
  return plain(text);
}

/** Text as the editor holds it: no byte-order mark, and LF line ends. */
export function plain(text: string): string {
  return text.replace(/^\uFEFF/, "").replace(/\r\n?/g, "\n");
}

function decode(bytes: Uint8Array): string {
  const [first, second, third, fourth] = bytes;
  if (third === 0 && fourth === 0 && first) return decodeUTF32(bytes, true);
  if (first === 0 && second === 0 && fourth) return decodeUTF32(bytes, false);
  // Our formats all begin with an ASCII character, which UTF-16 pairs with a zero.
  if ((first === 0xff && second === 0xfe) || (first && second === 0)) return new TextDecoder("utf-16le").decode(bytes);
  if ((first === 0xfe && second === 0xff) || (first === 0 && second)) return new TextDecoder("utf-16be").decode(bytes);
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch {
    return new TextDecoder("windows-1252").decode(bytes);
  }
}

function decodeUTF32(bytes: Uint8Array, littleEndian: boolean): string {
  const view = new DataView(bytes.buffer);
  return Array.from({ length: bytes.length >> 2 }, (_, k) => {
    const point = view.getUint32(4 * k, littleEndian);
    return point <= 0x10ffff ? String.fromCodePoint(point) : "\0";
  }).join("");
}
