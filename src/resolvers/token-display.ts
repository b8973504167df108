// How to show a token, classic or not. A classic asset needs no state for it.
import type { Address } from '../stellar/address.ts';
import { assetCode, type AssetId, NATIVE } from '../stellar/asset.ts';
import type { TokenAnswers } from './contracts/token-answers.ts';
import { describeToken, findToken, loadMovedAsset } from './contracts/tokens.ts';
import type { Session } from './session.ts';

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
