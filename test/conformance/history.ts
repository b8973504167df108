import { xdr } from '@stellar/stellar-sdk';
import type { Loose } from '../support/graphql-client.ts';
import { type Check, compareLists, type Run } from './check.ts';
import { differences, type Reading, selectAll } from './fields.ts';
import { EFFECT_NUMBERS, OPERATION_NUMBERS, SC_VAL_ARMS } from './horizon-names.ts';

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

const transactions = (run: Run): Reading => ({
  fields: {
    ...pagingToken,
    id: ({ hash }) => hash,
    ledger: ({ ledgerSequence }) => ledgerSequence,
    memo: ({ memo }, theirs) => printable(run, memo, theirs.memo),
    fee_charged(ours, theirs) {
      const gross = xdr.TransactionResult.fromXdr(theirs.result_xdr, 'base64').feeCharged.toString();
      const protocol = run.expected.ledgers.find(
        ({ sequence }: Loose) => sequence === theirs.ledger,
      ).protocol_version;
      const refunded = protocol <= 21 && ours.feeBumpTransaction && theirs.fee_charged === gross;
      return refunded && ours.feeCharged !== gross && ours.feeCharged === netFee(run, ours.hash)
        ? by(run, 'protocol-20-fee-bump', gross)
        : ours.feeCharged;
    },
    'preconditions.timebounds.min_time': ({ minTime }, theirs) => capped(run, minTime, theirs.min_time),
    'preconditions.timebounds.max_time': ({ maxTime }, theirs) => capped(run, maxTime, theirs.max_time),
  },
  extra: ['ledgerSequence', 'index', 'resultCode'],
});

/** Accepts the reference's value under a named rule. */
function by(run: Run, rule: string, theirs: unknown) {
  run.rule(rule);
  return theirs;
}

/** Horizon drops NUL, and counts the bytes of a broken UTF-8 sequence one by one. */
function printable(run: Run, ours: string | null, theirs: string) {
  const legible = (text: string) => text.replace(/[\0\ufffd]/g, '');
  return ours && ours !== theirs && legible(ours) === legible(theirs)
    ? by(run, 'unprintable-text', theirs)
    : ours;
}

function capped(run: Run, ours: string | null, theirs: string) {
  const most = 2n ** 63n - 1n;
  return ours !== null && BigInt(ours) > most && theirs === String(most)
    ? by(run, 'time-bound-cap', theirs)
    : ours;
}

/** The fee less its refund, as the reference's own transfers have it. */
function netFee({ expected }: Run, hash: string) {
  const fees = (expected.transfers ?? []).filter(({ meta, fee }: Loose) => fee && meta.txHash === hash);
  return String(fees.reduce((sum: bigint, { fee }: Loose) => sum + BigInt(fee.amount), 0n));
}

const lineType = (ours: Loose, poolName: string) => ours.asset?.type ?? poolName;

const operations = (run: Run): Reading => ({
  fields: {
    ...pagingToken,
    type_i: ({ type }) => OPERATION_NUMBERS.indexOf(type),
    asset_type: (ours) => lineType(ours, 'liquidity_pool_shares'),
    function: (ours) =>
      `HostFunctionTypeHostFunctionType${ours.function.toLowerCase().replace(/(?:^|_)(.)/g, (_: string, letter: string) => letter.toUpperCase())}`,
    home_domain: ({ homeDomain }, theirs) => printable(run, homeDomain, theirs.home_domain),
    name: ({ name }, theirs) => printable(run, name, theirs.name),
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
    ...Object.fromEntries(
      ['low', 'med', 'high'].map((level) => [
        `${level}_threshold`,
        (ours: Loose) => ours[`${level}Threshold`] ?? by(run, 'unset-thresholds', 0),
      ]),
    ),
    key: ({ publicKey }) => (publicKey ? '' : undefined),
    home_domain: ({ homeDomain }, theirs) => printable(run, homeDomain, theirs.home_domain),
    name: ({ name }, theirs) => printable(run, name, theirs.name),
    authorized_to_maintain_liabilites_flag: (ours) => ours.authorizedToMaintainLiabilitiesFlag,
  },
  extra: [
    'ledgerSequence',
    'transactionHash',
    'nameBytes',
    'address',
    'inflationDestination',
    'authorizedToMaintainLiabilitiesFlag',
  ],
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
    for (const { list, type, reading, filter } of KINDS) {
      const theirs = run.expected[list];
      if (!theirs) continue;
      // An effect's pool is its own record of it; an operation's is today's state.
      const omitted = [...BEYOND_HORIZON, ...(list === 'effects' ? [] : ['liquidityPool'])];
      const ours = await readAll(run, list, selectAll(type, omitted), filter);
      const fields = reading(run);
      compareLists(run, list, { theirs, ours, idOf: (record) => record.paging_token }, (record, node) =>
        differences(record, list === 'trades' ? facing(record, node) : withoutAdditions(run, node), fields),
      );
    }
  },
};

/** Leaves out what Horizon does not print for this record, though it does for others. */
function withoutAdditions(run: Run, node: Loose) {
  if (node.type === 'ACCOUNT_MERGE') return { ...node, amount: null };
  if (node.type === 'CREATE_CLAIMABLE_BALANCE') return { ...node, balanceId: null };
  if (node.type !== 'ACCOUNT_FLAGS_UPDATED') return node;
  const { authRevocableFlag, authImmutableFlag, authClawbackEnabledFlag, ...printed } = node;
  if ((authRevocableFlag ?? authImmutableFlag ?? authClawbackEnabledFlag) !== null) run.rule('account-flags');
  return printed;
}
