import { wholeOf } from '../models/decimal.ts';
import type { TransferCause, TransferKind } from '../models/generated/client.ts';
import { TRANSACTION_STAGES } from '../normalize/position.ts';
import { paidIssuer, type TransferRow, transferRow } from '../normalize/rows/transfer-row.ts';
import { transfersOf } from '../normalize/transfers.ts';
import { type Address, muxedId } from '../stellar/address.ts';
import type { AssetId } from '../stellar/asset.ts';
import { formatPair } from './key.ts';
import { kindFacet } from './kinds.ts';
import { memoFacet, memoValues } from './memos.ts';
import { type AnyOf, conditions, type RangeFilter } from './selection.ts';
import { borrowed, indexes, recent, type Subject } from './subject.ts';

export type Direction = 'IN' | 'OUT' | 'ANY';

export interface TransferFilter extends RangeFilter {
  addresses?: AnyOf<Address>;
  direction?: Direction | null;
  from?: AnyOf<Address>;
  to?: AnyOf<Address>;
  assets?: AnyOf<AssetId>;
  tokens?: AnyOf<Address>;
  kinds?: AnyOf<TransferKind>;
  causes?: AnyOf<TransferCause>;
  includeFees?: boolean | null;
  /** In stroops, so only classic assets can meet it. */
  minAmount?: bigint | null;
  minUnits?: bigint | null;
  memos?: AnyOf<string>;
  muxedIds?: AnyOf<bigint>;
  transactionHashes?: AnyOf<string>;
}

/** An i128 has at most this many hex digits. */
const MOST_DIGITS = 32;

const PATH_PAYMENTS = ['pathPaymentStrictReceive', 'pathPaymentStrictSend'];

/** Causes are found through the operations' index of types, so they need no postings. Null can be any type. */
const OPERATION_TYPES: Record<TransferCause, string[] | null> = {
  PAYMENT: ['payment', ...PATH_PAYMENTS],
  ACCOUNT_CREATION: ['createAccount'],
  MERGE: ['accountMerge'],
  TRADE: ['manageSellOffer', 'manageBuyOffer', 'createPassiveSellOffer', ...PATH_PAYMENTS],
  POOL: ['liquidityPoolDeposit', 'liquidityPoolWithdraw', 'allowTrust', 'setTrustLineFlags'],
  CLAIMABLE_BALANCE: ['createClaimableBalance', 'claimClaimableBalance'],
  CLAWBACK: ['clawback', 'clawbackClaimableBalance'],
  INFLATION: ['inflation'],
  CONTRACT: ['invokeHostFunction'],
  CORRECTION: null,
  FEE: null,
};

function operationTypes(causes: AnyOf<TransferCause>): AnyOf<string> {
  const types = causes?.map((cause) => OPERATION_TYPES[cause]);
  return types?.every((listed) => listed !== null) ? types.flat() : null;
}

function groupOf(kind: TransferKind | TransferCause): string {
  return kind === 'FEE' || kind === 'REFUND' ? 'fees' : 'value';
}

function magnitudeOf(units: bigint): number {
  return units.toString(16).length;
}

function magnitudesFrom(least: bigint | null | undefined): AnyOf<string> {
  if (!least || least < 0n) return null;
  const first = magnitudeOf(least);
  return Array.from({ length: Math.max(0, MOST_DIGITS - first + 1) }, (_, i) => String(first + i));
}

function partiesOf({ from, fromMuxed, to, toMuxed }: TransferRow): string[] {
  const parties: string[] = [];
  if (from) parties.push(`OUT${from}`);
  if (fromMuxed) parties.push(`OUT${fromMuxed}`);
  if (to) parties.push(`IN${to}`);
  if (toMuxed) parties.push(`IN${toMuxed}`);
  return parties;
}

function issuerParties(transfer: TransferRow): string[] | null {
  const issuer = paidIssuer(transfer);
  if (issuer === null) return null;
  const direction = transfer.from === null ? 'OUT' : 'IN';
  return transfer.issuerMuxed ? [direction + issuer, direction + transfer.issuerMuxed] : [direction + issuer];
}

/** CAP-67 treats a memo and the receiver's muxed id as one thing: what tells whose payment it is. */
function references(transfer: TransferRow): string[] | null {
  if (transfer.operationId === null) return null;
  const id = transfer.toMuxed && String(muxedId(transfer.toMuxed));
  return [memoFacet(transfer), id].filter((value) => value !== null);
}

export const transfers: Subject<TransferRow, TransferFilter> = {
  name: 'transfers',
  table: 'transfers',
  stages: TRANSACTION_STAGES,
  ofTransaction: (transaction, stage) => transfersOf(transaction, stage).map(transferRow),
  keyOf: ({ toid, index }) => ({ toid, index }),
  formatKey: formatPair,
  facetsOf: (transfer) => ({
    group: groupOf(transfer.kind),
    party: partiesOf(transfer),
    kind: kindFacet(transfer.kind),
    token: transfer.token,
    magnitude: String(magnitudeOf(wholeOf(transfer.units))),
    reference: references(transfer),
    cause: transfer.cause,
    type: OPERATION_TYPES[transfer.cause],
    outcome: 'SUCCESSFUL',
    issuerParty: issuerParties(transfer),
    issuerReference: transfer.issuerMuxed && String(muxedId(transfer.issuerMuxed)),
  }),
  indexes: [
    ...indexes(
      'transfers',
      ['group'],
      ['group', 'party'],
      ['group', 'kind'],
      ['group', 'token'],
      ['group', 'magnitude'],
      ['group', 'reference'],
    ),
    ...recent('transfers', ['group', 'kind', 'token']),
    // For deposits, in which an issuer is a party like any other.
    { name: 'transfers/group/party', facets: ['group', 'issuerParty'] },
    { name: 'transfers/group/reference', facets: ['group', 'issuerReference'] },
    ...borrowed('operations', ['outcome', 'type']),
  ],
  select({ kinds, causes, minAmount, minUnits, muxedIds, ...filter }, network) {
    const directions = !filter.direction || filter.direction === 'ANY' ? ['IN', 'OUT'] : [filter.direction];
    const types = operationTypes(causes);
    return {
      conditions: conditions(
        ['reference', muxedIds?.map(String)],
        ['reference', memoValues(filter.memos)],
        ['party', filter.addresses?.flatMap((address) => directions.map((direction) => direction + address))],
        ['party', filter.from?.map((address) => `OUT${address}`)],
        ['party', filter.to?.map((address) => `IN${address}`)],
        ['token', filter.tokens],
        ['token', filter.assets?.map((asset) => network.assetContract(asset))],
        ['kind', kinds?.map(kindFacet)],
        ['cause', causes],
        ['type', types],
        ['outcome', types && ['SUCCESSFUL']],
        ['magnitude', magnitudesFrom(minAmount)],
        ['magnitude', magnitudesFrom(minUnits)],
        ['group', (kinds ?? causes)?.map(groupOf) ?? (filter.includeFees ? ['value', 'fees'] : ['value'])],
      ),
      range: filter,
      transactionHashes: filter.transactionHashes,
      accepts: ({ asset, units, toMuxed }) =>
        (!minUnits || wholeOf(units) >= minUnits) &&
        (!minAmount || (asset !== null && wholeOf(units) >= minAmount)) &&
        (!muxedIds || muxedIds.some((id) => toMuxed !== null && id === muxedId(toMuxed))),
    };
  },
};
