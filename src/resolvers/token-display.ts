// How to show a token, classic or not. A classic asset needs no state for it.
import type { Address } from '../stellar/address.ts';
import { assetCode, type AssetId, NATIVE } from '../stellar/asset.ts';
import type { TokenAnswers } from './contracts/token-answers.ts';
import { describeToken, findToken } from './contracts/tokens.ts';
import { batched, type Session } from './session.ts';

export interface TokenDisplay {
  asset: AssetId | null;
  symbol: string | null;
  name: string | null;
  decimals: number | null;
}

export function assetDisplay(asset: AssetId): TokenDisplay {
  const symbol = assetCode(asset) ?? 'XLM';
  return { asset, symbol, name: asset === NATIVE ? 'Stellar Lumens' : symbol, decimals: 7 };
}

/** In SQL, since Prisma would read every period of each token to find one. */
const MOVED_ASSETS = {
  name: 'moved-assets',
  text: `
    SELECT (SELECT asset FROM token_periods WHERE token = id LIMIT 1)
    FROM unnest($1::text[]) WITH ORDINALITY AS wanted(id, place) ORDER BY place`,
};

/** A contract's address does not tell its asset, but any movement of the asset that was counted does. */
const loadMovedAsset = batched<Address, AssetId | null>(async (session, contracts) =>
  (await session.rows<{ asset: AssetId | null }>(MOVED_ASSETS, [contracts])).map(({ asset }) => asset),
);

/** Null if the contract is not known to be a token. */
export async function contractDisplay(
  session: Session,
  answers: TokenAnswers,
  contract: Address,
): Promise<TokenDisplay | null> {
  if (contract === session.network.assetContract(NATIVE)) return assetDisplay(NATIVE);
  const moved = await loadMovedAsset(session, contract);
  if (moved) return assetDisplay(moved);
  const token = await findToken(session, answers.catalog, contract);
  if (token?.asset) return assetDisplay(token.asset);
  return token && { asset: null, ...(await describeToken(session, answers, token)) };
}

/** For a record that names a token, and its asset if it has one. */
export async function displayOf(
  session: Session,
  answers: () => TokenAnswers,
  { token, asset }: { token: Address; asset?: AssetId | null },
): Promise<TokenDisplay> {
  if (asset) return assetDisplay(asset);
  return (
    (await contractDisplay(session, answers(), token)) ?? {
      asset: null,
      symbol: null,
      name: null,
      decimals: null,
    }
  );
}
