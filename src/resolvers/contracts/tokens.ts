import { wholeOf } from '../../models/decimal.ts';
import type { TransferRow } from '../../normalize/rows/transfer-row.ts';
import { instanceIn } from '../../soroban/executables.ts';
import { remembered } from '../../soroban/spec.ts';
import { classicAsset, tokenMetadata, type TokenMetadata } from '../../soroban/tokens.ts';
import type { Address } from '../../stellar/address.ts';
import { formatAmount } from '../../stellar/amount.ts';
import { type AssetId, NATIVE } from '../../stellar/asset.ts';
import type { Network } from '../../stellar/network.ts';
import { splitToid } from '../../stellar/toid.ts';
import { batched, type Session } from '../session.ts';
import type { Catalog } from './catalog.ts';
import type { CodeHistory } from './code-history.ts';

export interface Token extends TokenMetadata {
  contract: Address;
  asset: AssetId | null;
  /** Whether every ledger since its deployment has been indexed. */
  wholeHistory: boolean;
}

/** In SQL, since Prisma would read all the holders of each token to find that it has one. */
const SUMMED = {
  name: 'summed-tokens',
  text: `
    SELECT id FROM unnest($1::text[]) AS id, LATERAL (SELECT FROM token_sums WHERE token = id LIMIT 1) found`,
};

const hasTokenEvents = batched<Address, boolean>(async (session, ids) => {
  const found = new Set((await session.rows<{ id: Address }>(SUMMED, [ids])).map(({ id }) => id));
  return ids.map((id) => found.has(id));
});

const metadataOf = remembered(({ own }: CodeHistory): TokenMetadata | null => {
  const instance = instanceIn(own.entry?.data);
  return instance && tokenMetadata(instance);
});

export function assetOf(network: Network, contract: Address, { own }: CodeHistory): AssetId | null {
  if (contract === network.assetContract(NATIVE)) return NATIVE;
  const instance = instanceIn(own.entry?.data);
  return instance && classicAsset(network, contract, instance);
}

/** A contract is a token if it is an asset's, describes itself as one, or has emitted a token's events. */
export async function findToken(
  session: Session,
  catalog: Catalog,
  contract: Address,
): Promise<Token | null> {
  const history = await catalog.current(contract);
  const asset = assetOf(session.network, contract, history);
  const metadata =
    metadataOf(history) ?? (asset === NATIVE ? { name: NATIVE, symbol: NATIVE, decimals: 7 } : null);
  if (!metadata && !(await hasTokenEvents(session, contract))) return null;
  const { deployment, head } = history;
  const since = head.projected.at(-1)?.first ?? Infinity;
  return {
    ...(metadata ?? { name: null, symbol: null, decimals: null }),
    contract,
    asset,
    wholeHistory: deployment !== null && since <= splitToid(deployment.operation).ledger,
  };
}

/** Null where the token's decimals are unknown: seven is never assumed. */
export function transferAmount(
  catalog: Catalog,
  { asset, token, units, ledgerSequence }: TransferRow,
): string | Promise<string | null> {
  if (asset !== null) return formatAmount(wholeOf(units));
  return catalog
    .covering(token, ledgerSequence)
    .then((history) => scaled(wholeOf(units), metadataOf(history)));
}

export function scaled(units: bigint, token: TokenMetadata | null): string | null {
  const decimals = token?.decimals ?? null;
  return decimals === null ? null : formatAmount(units, decimals);
}
