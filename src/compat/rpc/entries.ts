import { z } from 'zod';
import { findLedgerEntries, HELD_ENTRY_TYPES } from '../../resolvers/state/ledger-entries.ts';
import * as xdr from '../../stellar/xdr.ts';
import { formatOf, xdrFormat } from './formats.ts';
import { forward } from './forward.ts';
import { invalidParams, type Method, readParams } from './method.ts';

const PARAMS = z.object({ keys: z.array(z.string()).max(200).nullish(), xdrFormat });

function keyOf(text: string, place: number): xdr.LedgerKey {
  let key: xdr.LedgerKey;
  try {
    key = xdr.decode(xdr.LedgerKey, Buffer.from(text, 'base64'));
  } catch {
    throw invalidParams(`keys.${place}: expected a LedgerKey in base64`);
  }
  if (key.type === 'ttl') throw invalidParams('ledger ttl entries cannot be queried directly');
  return key;
}

/** An entry that is left out does not exist, so only complete state may answer. One reply is of one ledger, and never split. */
export const getLedgerEntries: Method = async (call, params) => {
  const given = readParams(PARAMS, params);
  const keys = (given.keys ?? []).map(keyOf);
  const { stateScope, stateCoverage } = call.session.reader.head;
  const partial = 'the state held here is not complete';
  if (stateScope !== 'all' || stateCoverage !== 'COMPLETE')
    return forward(call, 'getLedgerEntries', params, partial);
  const unheld = keys.find(({ type }) => !HELD_ENTRY_TYPES.includes(type));
  if (unheld)
    return forward(call, 'getLedgerEntries', params, `the index does not hold whole ${unheld.type} entries`);

  const { entries, asOf } = await findLedgerEntries(call.session, keys);
  if (asOf.coverage !== 'COMPLETE') return forward(call, 'getLedgerEntries', params, partial);
  const format = await formatOf(given.xdrFormat);
  const [keyName, dataName] = format.suffix === 'Json' ? ['keyJson', 'dataJson'] : ['key', 'xdr'];
  return {
    entries: entries.flatMap((entry, i) =>
      entry
        ? {
            [keyName]: format.print('LedgerKey', xdr.encode(xdr.LedgerKey, keys[i]!)),
            [dataName]: format.print('LedgerEntryData', xdr.encode(xdr.LedgerEntryData, entry.data)),
            lastModifiedLedgerSeq: entry.lastModifiedLedgerSeq,
            liveUntilLedgerSeq: entry.liveUntil,
            [`ext${format.suffix}`]: format.print(
              'LedgerEntryExt',
              xdr.encode(xdr.LedgerEntryExt, entry.ext),
            ),
          }
        : [],
    ),
    latestLedger: asOf.ledger,
  };
};
