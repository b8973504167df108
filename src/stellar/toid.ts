// Total order ids (SEP-35): ledger, transaction and operation packed into 64 bits.

export const LAST_TRANSACTION = 0xfffff;
export const LAST_OPERATION = 0xfff;

export function toid(ledger: number, transaction = 0, operation = 0): bigint {
  return (BigInt(ledger) << 32n) | BigInt(transaction * 4096 + operation);
}

export function splitToid(id: bigint): { ledger: number; transaction: number; operation: number } {
  const low = Number(id & 0xffffffffn);
  return { ledger: Number(id >> 32n), transaction: low >>> 12, operation: low & LAST_OPERATION };
}
