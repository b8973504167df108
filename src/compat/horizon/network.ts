// The root, health, fee statistics and Friendbot.
import { loadLedgerRow } from '../../resolvers/ledgers.ts';
import { feeWindow } from '../../schema/state/fee-stats.ts';
import { formatAmount } from '../../stellar/amount.ts';
import { latestLedger, oldestLedger } from '../../store/head.ts';
import { feeDistribution } from '../fees.ts';
import { friendbotOf } from '../friendbot.ts';
import { formatTime } from '../times.ts';
import { type Endpoint, halReply } from './endpoint.ts';
import { notFound, Problem } from './problems.ts';

/** The release of Horizon whose protocol this is. */
const HORIZON_VERSION = 28;

const PAGING = 'cursor,limit,order';
const parts = (side: string): string[] => ['type', 'code', 'issuer'].map((part) => `${side}_asset_${part}`);
const PAIR = [...parts('base'), ...parts('counter')].map((name) => `${name}={${name}}`).join('&');
const fixedEnd = (side: string): string =>
  `${side}_asset_type,${side}_asset_issuer,${side}_asset_code,${side}_amount`;

const LINKS = {
  account: '/accounts/{account_id}',
  accounts: `/accounts{?signer,sponsor,asset,liquidity_pool,${PAGING}}`,
  account_transactions: `/accounts/{account_id}/transactions{?${PAGING}}`,
  claimable_balances: `/claimable_balances{?asset,sponsor,claimant,${PAGING}}`,
  assets: `/assets{?asset_code,asset_issuer,${PAGING}}`,
  effects: `/effects{?${PAGING}}`,
  fee_stats: '/fee_stats',
  ledger: '/ledgers/{sequence}',
  ledgers: `/ledgers{?${PAGING}}`,
  liquidity_pools: `/liquidity_pools{?reserves,account,${PAGING}}`,
  offer: '/offers/{offer_id}',
  offers: `/offers{?selling,buying,seller,sponsor,${PAGING}}`,
  operation: '/operations/{id}',
  operations: `/operations{?${PAGING},include_failed}`,
  order_book: `/order_book{?${[...parts('selling'), ...parts('buying')].join()},limit}`,
  payments: `/payments{?${PAGING},include_failed}`,
  self: '/',
  strict_receive_paths: `/paths/strict-receive{?source_assets,source_account,destination_account,${fixedEnd('destination')}}`,
  strict_send_paths: `/paths/strict-send{?destination_account,destination_assets,${fixedEnd('source')}}`,
  trade_aggregations: `/trade_aggregations?${PAIR}`,
  trades: `/trades?${PAIR}`,
  transaction: '/transactions/{hash}',
  transactions: `/transactions{?${PAGING}}`,
};

function link(href: string): object {
  return { href, templated: href.includes('{') || undefined };
}

export const root: Endpoint = (call) => ({
  async read() {
    const { session, base } = call;
    const { head } = session.reader;
    const sequence = latestLedger(head) ?? 0;
    const [latest, friendbot] = await Promise.all([loadLedgerRow(session, sequence), friendbotOf(call)]);
    const protocol = latest?.protocolVersion ?? 0;
    return {
      _links: {
        ...Object.fromEntries(Object.entries(LINKS).map(([name, path]) => [name, link(base + path)])),
        friendbot: friendbot ? link(`${friendbot}{?addr}`) : undefined,
      },
      horizon_version: `${HORIZON_VERSION}.0.0-sextant`,
      core_version: '',
      ingest_latest_ledger: head.stateLedger,
      history_latest_ledger: sequence,
      history_latest_ledger_closed_at: formatTime(latest?.closedAt ?? new Date(0)),
      history_elder_ledger: oldestLedger(head) ?? 0,
      core_latest_ledger: Math.max(head.sourceTip ?? 0, sequence),
      network_passphrase: head.passphrase,
      current_protocol_version: protocol,
      supported_protocol_version: Math.max(protocol, HORIZON_VERSION),
      core_supported_protocol_version: protocol,
    };
  },
});

export const health: Endpoint = async (call) => {
  const ready = (await call.whyNotReady()) === null;
  return halReply(call, ready ? 200 : 503, {
    database_connected: call.gateway.feed.reachable,
    core_up: ready,
    core_synced: ready,
  });
};

export const feeStats: Endpoint = ({ gateway }) => ({
  async read() {
    const stats = await feeWindow(gateway).stats();
    if (!stats) throw new Problem('still_ingesting', 'No ledger is indexed yet.');
    return {
      last_ledger: String(stats.lastLedger),
      last_ledger_base_fee: String(stats.lastLedgerBaseFee),
      ledger_capacity_usage: formatAmount(stats.capacityUsage, 2).replace(/\.?0{1,2}$/, ''),
      fee_charged: feeDistribution(stats.feeCharged),
      max_fee: feeDistribution(stats.maxFee),
    };
  },
});

export const friendbot: Endpoint = async (call) => {
  const url = await friendbotOf(call);
  if (!url) throw notFound('Friendbot');
  return { status: 307, headers: { location: `${url}?${call.params.query.toString()}` }, body: null };
};
