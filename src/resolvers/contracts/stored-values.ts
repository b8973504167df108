import type { Address } from '../../stellar/address.ts';
import type * as xdr from '../../stellar/xdr.ts';
import type { Session } from '../session.ts';
import { asOfHead, stateUnavailable } from '../state/read.ts';
import { storagePage } from './storage.ts';

export function unionKey(name: string, ...values: xdr.ScVal[]): xdr.ScVal {
  return { type: 'scvVec', value: [{ type: 'scvSymbol', value: name }, ...values] };
}

/** Those of a few persistent entries that state has. None where there is no state to read. */
export async function storedValues(
  session: Session,
  contract: Address,
  keys: xdr.ScVal[],
): Promise<xdr.ScMapEntry[]> {
  if (keys.length === 0 || stateUnavailable(asOfHead(session.reader.head), 'all')) return [];
  const filter = { keys: [keys], durabilities: ['persistent' as const] };
  const { nodes } = await storagePage(session, contract, filter, { first: keys.length, order: 'ASC' });
  return nodes.map(({ data }) => ({ key: data.key.value, val: data.val.value }));
}
