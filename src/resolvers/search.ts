// Tries a pasted text as everything that it could name.
import type { ClaimableBalance, LiquidityPool, Offer } from '../models/generated/client.ts';
import type { LedgerRow } from '../normalize/rows/ledger-row.ts';
import type { OperationRow } from '../normalize/rows/operation-row.ts';
import type { TransactionRow } from '../normalize/rows/transaction-row.ts';
import { RequestError } from '../runtime/request-error.ts';
import { type Address, parseAddress, unmuxed } from '../stellar/address.ts';
import { MAX_INT64 } from '../stellar/amount.ts';
import { type AssetId, NATIVE, parseAsset } from '../stellar/asset.ts';
import { splitToid } from '../stellar/toid.ts';
import { findLedgerByHash } from './ledger-by-hash.ts';
import { loadLedgerRow } from './ledgers.ts';
import { findOperation } from './related-rows.ts';
import type { Session } from './session.ts';
import { rankedAssetList } from './state/asset-ranking.ts';
import { findClaimableBalance } from './state/claimable-balances.ts';
import { statePage } from './state/list.ts';
import { findOffer, findPool } from './state/markets.ts';
import { findTransactionRow, loadTransactionRow } from './transaction-rows.ts';

interface Values {
  Account: Address;
  Contract: Address;
  Asset: AssetId;
  Ledger: LedgerRow;
  Transaction: TransactionRow;
  Operation: OperationRow;
  Offer: Offer;
  LiquidityPool: LiquidityPool;
  ClaimableBalance: ClaimableBalance;
}

export type Found = { [Kind in keyof Values]: { kind: Kind; value: Values[Kind] } }[keyof Values];

export const MOST_ASSETS_FOUND = 10;
const MOST_CHARACTERS = 500;

type Attempt = Promise<Found[]>;

async function as<Kind extends keyof Values>(
  kind: Kind,
  reading: Values[Kind] | Promise<Values[Kind] | null>,
): Attempt {
  const value = await reading;
  return value === null ? [] : [{ kind, value } as Found];
}

function byAddress(session: Session, address: Address): Attempt {
  if (address[0] === 'L') return as('LiquidityPool', findPool(session, address));
  if (address[0] === 'B') return as('ClaimableBalance', findClaimableBalance(session, address));
  return 'GM'.includes(address[0]!) ? as('Account', address) : as('Contract', unmuxed(address));
}

function byHash(session: Session, hash: string): Attempt[] {
  return [
    as('Transaction', findTransactionRow(session, hash)),
    as('Ledger', findLedgerByHash(session, hash)),
    byAddress(session, parseAddress(hash)!),
    byAddress(session, parseAddress(`00000000${hash}`)!),
  ];
}

/** The id of a ledger, a transaction or an operation. An effect's, a trade's or an event's begins with one. */
function byToid(session: Session, id: bigint): Attempt {
  const { ledger, transaction, operation } = splitToid(id);
  if (operation > 0) return as('Operation', findOperation(session, id));
  if (transaction > 0) return as('Transaction', loadTransactionRow(session, id));
  return as('Ledger', loadLedgerRow(session, ledger));
}

function byNumber(session: Session, number: bigint, hasIndex: boolean): Attempt[] {
  if (number > MAX_INT64) return [];
  if (hasIndex) return number >= 2n ** 32n ? [byToid(session, number)] : [];
  return [
    number < 2n ** 31n ? as('Ledger', loadLedgerRow(session, Number(number))) : byToid(session, number),
    as('Offer', findOffer(session, number)),
  ];
}

async function byCode(session: Session, codePrefix: string): Attempt {
  const list = rankedAssetList('HOLDERS', [{ codePrefix }]);
  const { nodes } = await statePage(session, list, { first: MOST_ASSETS_FOUND });
  return nodes.map(({ asset }) => ({ kind: 'Asset', value: asset }));
}

function attemptsFor(session: Session, text: string): Attempt[] {
  const hash = /^(?:0x)?([0-9a-f]{64})$/i.exec(text)?.[1];
  if (hash) return byHash(session, hash.toLowerCase());
  const address = parseAddress(text);
  if (address) return [byAddress(session, address)];
  const asset = 'XLM'.startsWith(text.toUpperCase()) ? NATIVE : parseAsset(text);
  const [, digits, index] = /^#?(\d{1,19}|\d{1,3}(?:,\d{3}){1,3})(-\d{1,10})?$/.exec(text) ?? [];
  return [
    ...(asset ? [as('Asset', asset)] : []),
    ...(digits ? byNumber(session, BigInt(digits.replaceAll(',', '')), !!index) : []),
    ...(/^[a-z0-9]{1,12}$/i.test(text) ? [byCode(session, text)] : []),
  ];
}

/** A look-up that this gateway cannot make fails the search only where nothing else was found. */
export async function search(session: Session, given: string): Promise<Found[]> {
  if (given.length > MOST_CHARACTERS)
    throw new RequestError('BAD_USER_INPUT', `\`text\` holds at most ${MOST_CHARACTERS} characters.`);
  // Copying from a page or a chat brings along invisible characters and quotes.
  const text = given.replace(/[\s\p{Cf}"'`“”‘’]/gu, '');
  if (text === '') return [];
  const outcomes = await Promise.allSettled(attemptsFor(session, text));
  const found = outcomes.flatMap((outcome) => (outcome.status === 'fulfilled' ? outcome.value : []));
  for (const outcome of outcomes) {
    if (outcome.status === 'fulfilled') continue;
    if (found.length === 0 || !(outcome.reason instanceof RequestError)) throw outcome.reason;
  }
  return found;
}
