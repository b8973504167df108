import { wholeOf } from '../../models/decimal.ts';
import type { TokenFindingKind } from '../../models/generated/client.ts';
import type { TransferRow } from '../../normalize/rows/transfer-row.ts';
import { instanceIn } from '../../soroban/executables.ts';
import { isCollectionSpec, isTokenSpec, scalesBalances } from '../../soroban/token-spec.ts';
import {
  claimedMetadata,
  classicAsset,
  METADATA_NAMES,
  MOST_DECIMALS,
  tokenMetadata,
  type TokenMetadata,
} from '../../soroban/tokens.ts';
import type { Address } from '../../stellar/address.ts';
import { formatAmount } from '../../stellar/amount.ts';
import { assetCode, type AssetId, NATIVE } from '../../stellar/asset.ts';
import { splitToid } from '../../stellar/toid.ts';
import type * as xdr from '../../stellar/xdr.ts';
import { olderThan } from '../../store/derived.ts';
import { SUMS_DERIVATION } from '../../store/reindex/sums.ts';
import { batched, type Session } from '../session.ts';
import type { Catalog } from './catalog.ts';
import type { CodeHistory } from './code-history.ts';
import { storedValues, unionKey } from './stored-values.ts';
import type { TokenAnswers } from './token-answers.ts';

export interface Token {
  contract: Address;
  asset: AssetId | null;
  history: CodeHistory;
  /** Whether nothing speaks against its `Balance` entries being its balances. */
  storageHolds: boolean;
  /** Whether its events are all indexed, and nothing speaks against their sums being its balances. */
  sumsHold: boolean;
}

export interface Description extends TokenMetadata {
  source: 'STORAGE' | 'RPC' | null;
}

interface Evidence {
  /** Null if it has emitted no token's event. */
  leastSum: string | null;
  hasNfts: boolean;
  findings: TokenFindingKind[];
}

/** In SQL, since Prisma would read all the holders of each token to find the least. */
const EVIDENCE = {
  name: 'token-evidence',
  text: `
    SELECT (SELECT min(units) FROM token_sums WHERE token = id) AS "leastSum",
      EXISTS (SELECT FROM nfts WHERE collection = id) AS "hasNfts",
      ARRAY(SELECT kind::text FROM token_findings WHERE token = id) AS findings
    FROM unnest($1::text[]) WITH ORDINALITY AS wanted(id, place) ORDER BY place`,
};

const loadEvidence = batched<Address, Evidence>((session, ids) => session.rows<Evidence>(EVIDENCE, [ids]));

/** In SQL, since Prisma would read every period of each token to find one. */
const MOVED_ASSETS = {
  name: 'moved-assets',
  text: `
    SELECT (SELECT asset FROM token_periods WHERE token = id LIMIT 1)
    FROM unnest($1::text[]) WITH ORDINALITY AS wanted(id, place) ORDER BY place`,
};

/** A contract's address does not tell its asset, but any movement of the asset that was counted does. */
export const loadMovedAsset = batched<Address, AssetId | null>(async (session, contracts) =>
  (await session.rows<{ asset: AssetId | null }>(MOVED_ASSETS, [contracts])).map(({ asset }) => asset),
);

export async function assetOf(
  session: Session,
  contract: Address,
  { own }: CodeHistory,
): Promise<AssetId | null> {
  if (contract === session.network.assetContract(NATIVE)) return NATIVE;
  const instance = instanceIn(own.entry?.data);
  return instance ? classicAsset(session.network, contract, instance) : loadMovedAsset(session, contract);
}

/**
 * A contract is a token if it is an asset's, describes itself as one, has a token's functions, or has emitted a
 * token's events. A collection of NFTs has a name, a symbol and balances too, and is none.
 */
export async function findToken(
  session: Session,
  catalog: Catalog,
  contract: Address,
): Promise<Token | null> {
  const history = await catalog.current(contract);
  const asset = await assetOf(session, contract, history);
  if (asset !== null) return { contract, asset, history, storageHolds: true, sumsHold: false };
  const [spec, { leastSum, hasNfts, findings }] = await Promise.all([
    catalog.spec(history.currentCode),
    loadEvidence(session, contract),
  ]);
  const instance = instanceIn(history.own.entry?.data);
  const metadata = instance && tokenMetadata(instance);
  const hasDecimals = (metadata?.decimals ?? null) !== null;
  if (!hasDecimals && (isCollectionSpec(spec) || (hasNfts && leastSum === null && !isTokenSpec(spec))))
    return null;
  if (!metadata && leastSum === null && !isTokenSpec(spec)) return null;

  const { deployment, head } = history;
  const scales = spec !== null && scalesBalances(spec);
  const since = Math.max(
    head.projected.at(-1)?.first ?? Infinity,
    olderThan(head, SUMS_DERIVATION).length > 0 ? Infinity : 0,
  );
  const wholeHistory = deployment !== null && since <= splitToid(deployment.operation).ledger;
  return {
    contract,
    asset,
    history,
    storageHolds: !scales && !findings.includes('SCALED'),
    sumsHold: wholeHistory && !scales && !findings.includes('EVENTS_DIFFER') && !leastSum?.startsWith('-'),
  };
}

const METADATA_KEYS = METADATA_NAMES.flatMap((value): xdr.ScVal[] => [
  { type: 'scvSymbol', value },
  unionKey(value),
]);

/** The feed's subscribers share a contract's history, and so one read of this in each ledger. */
const storedMetadata = new WeakMap<CodeHistory, TokenMetadata>();

async function readStored(session: Session, contract: Address, history: CodeHistory): Promise<TokenMetadata> {
  const known = storedMetadata.get(history);
  if (known) return known;
  const instance = instanceIn(history.own.entry?.data)?.storage ?? [];
  let metadata = claimedMetadata(instance);
  if (Object.values(metadata).includes(null))
    metadata = claimedMetadata([...instance, ...(await storedValues(session, contract, METADATA_KEYS))]);
  storedMetadata.set(history, metadata);
  return metadata;
}

async function askDecimals(answers: TokenAnswers, contract: Address): Promise<number | null> {
  const decimals = await answers.decimals(contract);
  return decimals !== null && decimals <= MOST_DECIMALS ? decimals : null;
}

type Described = Pick<Token, 'contract' | 'asset' | 'history'>;

export async function decimalsOf(
  session: Session,
  answers: TokenAnswers,
  { contract, asset, history }: Described,
): Promise<number | null> {
  if (asset !== null) return 7;
  return (await readStored(session, contract, history)).decimals ?? askDecimals(answers, contract);
}

/** From its storage, and what that leaves out from its own functions. */
export async function describeToken(
  session: Session,
  answers: TokenAnswers,
  { contract, asset, history }: Described,
): Promise<Description> {
  // As every asset's contract stores them.
  if (asset !== null)
    return { name: asset, symbol: assetCode(asset) ?? NATIVE, decimals: 7, source: 'STORAGE' };
  const stored = await readStored(session, contract, history);
  const [name, symbol, decimals] = await Promise.all([
    stored.name ?? answers.text(contract, 'name'),
    stored.symbol ?? answers.text(contract, 'symbol'),
    stored.decimals ?? askDecimals(answers, contract),
  ]);
  const asked = name !== stored.name || symbol !== stored.symbol || decimals !== stored.decimals;
  return {
    name,
    symbol,
    decimals,
    source: asked ? 'RPC' : (name ?? symbol ?? decimals) === null ? null : 'STORAGE',
  };
}

/** Null where the token's decimals are unknown: seven is never assumed. */
export function transferAmount(
  session: Session,
  answers: TokenAnswers,
  { asset, token, units, ledgerSequence }: TransferRow,
): string | Promise<string | null> {
  if (asset !== null) return formatAmount(wholeOf(units));
  return answers.catalog
    .covering(token, ledgerSequence)
    .then((history) => decimalsOf(session, answers, { contract: token, asset, history }))
    .then((decimals) => (decimals === null ? null : formatAmount(wholeOf(units), decimals)));
}

export async function tokenAmount(
  session: Session,
  answers: TokenAnswers,
  contract: Address,
  units: bigint | null,
): Promise<string | null> {
  if (units === null) return null;
  const history = await answers.catalog.current(contract);
  const asset = await assetOf(session, contract, history);
  const decimals = await decimalsOf(session, answers, { contract, asset, history });
  return decimals === null ? null : formatAmount(units, decimals);
}
