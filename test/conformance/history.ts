import { FeeBumpTransaction, TransactionBuilder, xdr } from '@stellar/stellar-sdk';
import type { Loose } from '../support/graphql-client.ts';
import { additionsChecker } from './additions.ts';
import { netFeesOfEarlyBumps } from './case-files.ts';
import { type Check, compareLists, type Run } from './check.ts';
import { differences, type Reading, selectAll } from './fields.ts';
import { EFFECT_NUMBERS, OPERATION_NUMBERS, SC_VAL_ARMS } from './horizon-names.ts';
import { withOneRevocation } from './revocations.ts';
import { by, chosenFields, printable } from './rules.ts';

/** Relations, and fields that Horizon has nothing to compare with. */
export const BEYOND_HORIZON =
  `ledger transaction operation participants resultMetaXdr feeMetaXdr soroban json invocation offer
  restingOffer claimableBalance baseOffer counterOffer baseLiquidityPool counterLiquidityPool`.split(/\s+/);

export function readAll({ sextant }: Run, list: string, selection: string, filter = '{}') {
  return sextant.all(`query ($after: String) {
    ${list}(first: 200, after: $after, order: ASC, filter: ${filter}) { nodes ${selection} pageInfo { hasNextPage endCursor } }
  }`);
}

const pagingToken = { paging_token: ({ id }: Loose) => id };

const ledgers = (): Reading => ({
  fields: { ...pagingToken, id: ({ hash }) => hash },
  extra: ['closeTimeMs'],
});

const grossFee = ({ result_xdr: result }: Loose) =>
  xdr.TransactionResult.fromXdr(result, 'base64').feeCharged.toString();

const transactions = (run: Run, netFees: Map<string, string>, record: Loose): Reading => ({
  fields: {
    ...pagingToken,
    id: ({ hash }) => hash,
    ledger: ({ ledgerSequence }) => ledgerSequence,
    memo: ({ memo }, theirs) => printable(run, memo, theirs.memo, theirs.memo_bytes),
    fee_charged({ hash, feeCharged }, theirs) {
      const net = netFees.get(hash);
      if (net === undefined || net === theirs.fee_charged) return feeCharged;
      return feeCharged === net
        ? by(run, 'protocol-20-fee-bump', grossFee(theirs))
        : `${feeCharged}, though the payer lost ${net}`;
    },
    'preconditions.timebounds.min_time': (ours, theirs) =>
      capped(run, record, 'minTime', ours, theirs.min_time),
    'preconditions.timebounds.max_time': (ours, theirs) =>
      capped(run, record, 'maxTime', ours, theirs.max_time),
  },
  extra: ['ledgerSequence', 'index', 'resultCode'],
});

function capped(run: Run, record: Loose, bound: 'minTime' | 'maxTime', ours: Loose, theirs: string) {
  const most = 2n ** 63n - 1n;
  if (!theirs || (BigInt(theirs) >= 0n && BigInt(theirs) < most)) return ours[bound];
  const outer = TransactionBuilder.fromXdr(record.envelope_xdr, run.case.passphrase);
  const signed = (outer instanceof FeeBumpTransaction ? outer.innerTransaction : outer).timeBounds![bound];
  if (ours[bound] !== signed) return `${ours[bound]}, though the envelope has ${signed}`;
  if (signed === theirs) return signed;
  return by(run, 'time-bound-cap', String(bound === 'maxTime' ? most : BigInt.asIntN(64, BigInt(signed))));
}

const lineType = (ours: Loose, poolName: string) => ours.asset?.type ?? poolName;

const operations = (run: Run): Reading => ({
  fields: {
    ...pagingToken,
    type_i: ({ type }) => OPERATION_NUMBERS.indexOf(type),
    asset_type: (ours) => lineType(ours, 'liquidity_pool_shares'),
    function: (ours) =>
      `HostFunctionTypeHostFunctionType${ours.function.toLowerCase().replace(/(?:^|_)(.)/g, (_: string, letter: string) => letter.toUpperCase())}`,
    ...chosenFields(run),
    'parameters.value': (parameter) => parameter.xdr,
    'parameters.type': ({ type }) => SC_VAL_ARMS[type] ?? type[0].toUpperCase() + type.slice(1),
  },
  extra: ['ledgerSequence', 'resultCode', 'restingOfferId', 'nameBytes', 'xdr'],
});

const effects = (run: Run): Reading => ({
  fields: {
    ...pagingToken,
    id: ({ id }) =>
      id.replace(
        /^(\d+)-(\d+)$/,
        (_: string, a: string, b: string) => `${a.padStart(19, '0')}-${b.padStart(10, '0')}`,
      ),
    type_i: ({ type }) => EFFECT_NUMBERS[type],
    asset_type: (ours) =>
      lineType(ours, ours.type.includes('SPONSORSHIP') ? 'liquidity_pool' : 'liquidity_pool_shares'),
    // Horizon prints this field and never fills it.
    key: ({ publicKey }) => (publicKey ? '' : undefined),
    ...chosenFields(run),
    authorized_to_maintain_liabilites_flag: (ours) => ours.authorizedToMaintainLiabilitiesFlag,
  },
  extra: ['ledgerSequence', 'transactionHash', 'nameBytes', 'address', 'authorizedToMaintainLiabilitiesFlag'],
});

const trades = (): Reading => ({ fields: pagingToken, extra: ['ledgerSequence', 'transactionHash'] });

/** Which side Horizon calls the base depends on its own row ids. */
function facing(theirs: Loose, ours: Loose) {
  if (theirs.base_is_seller === ours.baseIsSeller) return ours;
  const swap = (name: string) =>
    name.replace(/^(base|counter)(?!IsSeller)/, (side) => (side === 'base' ? 'counter' : 'base'));
  const swapped = Object.fromEntries(Object.entries(ours).map(([name, value]) => [swap(name), value]));
  return { ...swapped, baseIsSeller: !ours.baseIsSeller, price: { n: ours.price.d, d: ours.price.n } };
}

const KINDS = [
  { list: 'ledgers', type: 'Ledger', reading: ledgers, filter: '{}' },
  { list: 'transactions', type: 'Transaction', reading: transactions, filter: '{ outcome: ANY }' },
  { list: 'operations', type: 'Operation', reading: operations, filter: '{ outcome: ANY }' },
  { list: 'effects', type: 'Effect', reading: effects, filter: '{}' },
  { list: 'trades', type: 'Trade', reading: trades, filter: '{}' },
];

export const historyCheck: Check = {
  covers: KINDS.map(({ list }) => list),
  async run(run) {
    const netFees = await netFeesOfEarlyBumps(run);
    const setAsideAdditions = additionsChecker(run);
    for (const { list, type, reading, filter } of KINDS) {
      const theirs = run.expected[list];
      if (!theirs) continue;
      // An effect's pool is its own record of it; an operation's is today's state.
      const omitted = [...BEYOND_HORIZON, ...(list === 'effects' ? [] : ['liquidityPool'])];
      const read = await readAll(run, list, selectAll(type, omitted), filter);
      const ours = list === 'effects' ? withOneRevocation(run, read) : read;
      compareLists(run, list, { theirs, ours, idOf: (record) => record.paging_token }, (record, whole) => {
        const { node, faults } = setAsideAdditions(record, list === 'trades' ? facing(record, whole) : whole);
        return [...faults, ...differences(record, node, reading(run, netFees, record))];
      });
    }
  },
};
