/** A longer copy. Transferring would detach a buffer, after which V8 checks every typed array access for that. */
export function growBuffer(view: ArrayBufferView, byteLength: number): ArrayBuffer {
  const bytes = new Uint8Array(byteLength);
  bytes.set(new Uint8Array(view.buffer));
  return bytes.buffer;
}
