/** A string from the chain, one character for each byte: it may hold NUL and need not be UTF-8. */
export type ByteString = string;

export function bytesOf(value: ByteString): Buffer {
  return Buffer.from(value, 'latin1');
}

/** For display: bytes that are not UTF-8 become U+FFFD. */
export function textOf(value: ByteString): string {
  return /[\x80-\xff]/.test(value) ? bytesOf(value).toString('utf8') : value;
}

export function toByteString(text: string): ByteString {
  return Buffer.from(text, 'utf8').toString('latin1');
}

export function snakeCase(camelCase: string): string {
  return camelCase.replace(/(?<=.)[A-Z]/g, '_$&').toLowerCase();
}
