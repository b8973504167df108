// Counts a batch of ledgers by the hour and by the day.
import { DAY, HOUR } from '../../markets/candle.ts';
import type { Ledger } from '../../normalize/ledger.ts';
import type { Operation, Transaction } from '../../normalize/transaction.ts';
import { operationTransfers } from '../../normalize/transfers.ts';
import { type Address, unmuxed } from '../../stellar/address.ts';
import { type AssetId, NATIVE } from '../../stellar/asset.ts';
import type { Network } from '../../stellar/network.ts';
import { lowestValues, sampleValue } from './account-sample.ts';

/** Each table's columns that add up across batches. */
export const NETWORK_SUMS = {
  ledger_count: 0,
  transaction_count: 0,
  failed_transaction_count: 0,
  operation_count: 0,
  payment_count: 0,
  trade_count: 0,
  new_account_count: 0,
  fees: 0n,
};
export const TOKEN_SUMS = {
  transfer_count: 0,
  payment_count: 0,
  trade_count: 0,
  transfer_units: 0n,
  payment_units: 0n,
  trade_units: 0n,
  lumen_units: 0n,
};
export const CONTRACT_SUMS = { call_count: 0, failed_call_count: 0, event_count: 0, fees: 0n };

/** For each table, a JSON array of rows by column. */
export type PeriodRows = [network: string, tokens: string, contracts: string];

type Sums = Record<string, number | bigint>;

class Period {
  firstLedger = Infinity;
  lastLedger = 0;
  readonly network = { ...NETWORK_SUMS };
  readonly accounts = new Set<number>();
  /** By asset, or for any other token by its contract. */
  readonly tokens = new Map<string, typeof TOKEN_SUMS>();
  readonly contracts = new Map<Address, typeof CONTRACT_SUMS>();

  token(id: string): typeof TOKEN_SUMS {
    return this.tokens.get(id) ?? this.tokens.set(id, { ...TOKEN_SUMS }).get(id)!;
  }

  contract(id: Address): typeof CONTRACT_SUMS {
    return this.contracts.get(id) ?? this.contracts.set(id, { ...CONTRACT_SUMS }).get(id)!;
  }

  add(other: Period): void {
    this.firstLedger = Math.min(this.firstLedger, other.firstLedger);
    this.lastLedger = Math.max(this.lastLedger, other.lastLedger);
    addSums(this.network, other.network);
    for (const value of other.accounts) this.accounts.add(value);
    for (const [id, sums] of other.tokens) addSums(this.token(id), sums);
    for (const [id, sums] of other.contracts) addSums(this.contract(id), sums);
  }
}

function addSums(total: Sums, part: Sums): void {
  for (const column in part) {
    const value = part[column]!;
    total[column] =
      typeof value === 'bigint' ? BigInt(total[column]!) + value : Number(total[column]) + value;
  }
}

function periodAt(periods: Map<number, Period>, span: number, time: number): Period {
  const start = time - (time % span);
  return periods.get(start) ?? periods.set(start, new Period()).get(start)!;
}

/** What a successful payment or path payment delivered. */
function paymentOf({ body: { type, value }, pathResult }: Operation): [AssetId, bigint] | null {
  if (type === 'payment') return [value.asset, value.amount];
  if (type === 'pathPaymentStrictReceive') return [value.destAsset, value.destAmount];
  return type === 'pathPaymentStrictSend' ? [value.destAsset, pathResult?.last.amount ?? 0n] : null;
}

function countOperation(period: Period, operation: Operation): void {
  const { network } = period;
  network.operation_count++;
  if (operation.body.type === 'createAccount') network.new_account_count++;
  const payment = paymentOf(operation);
  if (payment) {
    const sums = period.token(payment[0]);
    network.payment_count++;
    sums.payment_count++;
    sums.payment_units += payment[1];
  }
  for (const { assetSold, amountSold, assetBought, amountBought } of operation.claims) {
    const lumens = assetSold === NATIVE ? amountSold : assetBought === NATIVE ? amountBought : 0n;
    network.trade_count++;
    countTrade(period.token(assetSold), amountSold, lumens);
    countTrade(period.token(assetBought), amountBought, lumens);
  }
  for (const { asset, token, units } of operationTransfers(operation)) {
    const sums = period.token(asset ?? token);
    sums.transfer_count++;
    sums.transfer_units += units;
  }
}

function countTrade(sums: typeof TOKEN_SUMS, units: bigint, lumens: bigint): void {
  sums.trade_count++;
  sums.trade_units += units;
  sums.lumen_units += lumens;
}

function countSoroban(period: Period, { operations, successful, feeCharged }: Transaction): void {
  for (const { body, events } of operations) {
    for (const { contractId } of events) if (contractId) period.contract(contractId).event_count++;
    const called = body.type === 'invokeHostFunction' ? body.value.hostFunction : null;
    if (called?.type !== 'hostFunctionTypeInvokeContract') continue;
    const sums = period.contract(called.value.contractAddress);
    sums[successful ? 'call_count' : 'failed_call_count']++;
    sums.fees += feeCharged;
  }
}

/** JSON has no bigint, and PostgreSQL reads a number from a string as well. */
function jsonRow(columns: Record<string, unknown>, sums: Sums): object {
  for (const column in sums) columns[column] = String(sums[column]);
  return columns;
}

export class Tally {
  readonly #network: Network;
  readonly #hours = new Map<number, Period>();

  constructor(network: Network) {
    this.#network = network;
  }

  addTransaction(transaction: Transaction): void {
    const hour = periodAt(this.#hours, HOUR, transaction.ledger.closedAt);
    hour.network[transaction.successful ? 'transaction_count' : 'failed_transaction_count']++;
    hour.network.fees += transaction.feeCharged;
    hour.accounts.add(sampleValue(unmuxed(transaction.source)));
    if (transaction.sorobanData) countSoroban(hour, transaction);
    if (transaction.successful)
      for (const operation of transaction.operations) countOperation(hour, operation);
  }

  addLedger({ sequence, closedAt }: Ledger): void {
    const hour = periodAt(this.#hours, HOUR, closedAt);
    hour.network.ledger_count++;
    hour.firstLedger = Math.min(hour.firstLedger, sequence);
    hour.lastLedger = Math.max(hour.lastLedger, sequence);
  }

  finish(): PeriodRows {
    const days = new Map<number, Period>();
    for (const [start, hour] of this.#hours) periodAt(days, DAY, start).add(hour);
    const [network, tokens, contracts]: [object[], object[], object[]] = [[], [], []];
    for (const [span, periods] of [[HOUR, this.#hours] as const, [DAY, days] as const]) {
      for (const [start, period] of periods) {
        const started_at = new Date(1000 * start).toISOString();
        const ledgers = { first_ledger: period.firstLedger, last_ledger: period.lastLedger };
        const account_sample = lowestValues(period.accounts);
        network.push(jsonRow({ span, started_at, account_sample, ...ledgers }, period.network));
        for (const [id, sums] of period.tokens) {
          const asset = id === NATIVE || id.includes(':') ? id : null;
          const token = asset ? this.#network.assetContract(asset) : id;
          tokens.push(jsonRow({ span, started_at, asset, token }, sums));
        }
        for (const [contract, sums] of period.contracts)
          contracts.push(jsonRow({ span, started_at, contract }, sums));
      }
    }
    return [JSON.stringify(network), JSON.stringify(tokens), JSON.stringify(contracts)];
  }
}
