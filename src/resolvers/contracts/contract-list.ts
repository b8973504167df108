import type { Address } from '../../stellar/address.ts';
import type { AssetId } from '../../stellar/asset.ts';
import type { AnyOf } from '../../subjects/selection.ts';
import type { PageArguments, Slice } from '../paging.ts';
import type { Session } from '../session.ts';
import { mapPage, type StatePage, statePage } from '../state/list.ts';
import { type Bind, sqlList } from '../state/sql-list.ts';
import type { Catalog } from './catalog.ts';
import { addressOfKind, checkedList } from './checked-list.ts';
import { hexBytes } from './entries.ts';
import { refuse } from './user-input.ts';

export interface ContractFilter {
  wasmHashes?: AnyOf<string>;
  deployers?: AnyOf<Address>;
  assets?: AnyOf<AssetId>;
}

/** Each value is a scan of its own. */
const MOST_VALUES = 100;
const IS_INSTANCE = String.raw`NOT temporary AND sort_key = '\x00000014'`;
const NOTHING = 'SELECT contract FROM code_changes WHERE false';

/** Hops from contract to contract in the primary key, so that no contract's storage is walked. Prisma has no recursion. */
function everyInstance({ above, below, descending, limit }: Slice, bind: Bind): string {
  const [start, step] = descending
    ? [below ?? 'D', '< %s ORDER BY contract DESC']
    : [above ?? 'C', '> %s ORDER BY contract'];
  const next = (from: string): string =>
    `(SELECT contract FROM contract_data WHERE contract > 'C' AND contract < 'D' AND contract ${step.replace('%s', () => from)} LIMIT 1)`;
  return `
    WITH RECURSIVE hops AS (
      SELECT ${next(bind(start.trim()))} AS contract
      UNION ALL SELECT ${next('hops.contract')} FROM hops WHERE hops.contract IS NOT NULL
    )
    SELECT contract FROM hops
    WHERE (SELECT true FROM contract_data WHERE contract = hops.contract AND ${IS_INSTANCE}) LIMIT ${limit}`;
}

/** History adds those that refer to a tag, and those that only a backfill revealed. */
function running(hash: string): string[] {
  const standing = `contract IS NOT NULL AND NOT EXISTS (
    SELECT FROM code_changes later WHERE later.key_hash = c.key_hash AND later.operation > c.operation)`;
  return [
    `SELECT contract FROM contract_data WHERE wasm_hash = ${hash}`,
    `SELECT contract FROM code_changes c WHERE target = ${hash} AND ${standing}`,
    `SELECT contract FROM code_changes c WHERE ${standing}
       AND target IN (SELECT key_hash FROM code_changes WHERE target = ${hash} AND contract IS NULL)`,
  ];
}

/** Contracts in the order of their ids. The narrowest field of the filter finds them, and all are then checked. */
export async function contractsPage(
  session: Session,
  catalog: Catalog,
  { wasmHashes, deployers, assets }: ContractFilter,
  page: PageArguments,
): Promise<StatePage<Address>> {
  if ([wasmHashes, deployers, assets].some((values) => values && values.length > MOST_VALUES))
    refuse(`Each field of this filter takes ${MOST_VALUES} values at most.`);
  const ofAssets = assets?.map((asset) => session.network.assetContract(asset));
  function branches(bind: Bind, slice: Slice): string[] {
    if (ofAssets) return [`SELECT unnest(${bind(ofAssets)}::text[]) COLLATE "C" AS contract`];
    if (deployers)
      return [
        NOTHING,
        ...deployers.map((id) => `SELECT contract FROM code_changes WHERE deployer = ${bind(id)}`),
      ];
    if (wasmHashes) return [NOTHING, ...hexBytes(wasmHashes).flatMap((hash) => running(bind(hash)))];
    return [everyInstance(slice, bind), 'SELECT contract FROM code_changes WHERE contract IS NOT NULL'];
  }
  const candidates = sqlList<{ contract: Address }>({
    scope: 'all',
    order: ['contract'],
    cursorParts: [addressOfKind('C')],
    repeats: true,
    branches,
  });
  const list = checkedList(candidates, async ({ contract }) => {
    if (!wasmHashes && !assets) return true;
    const { own, currentCode, deployment } = await catalog.current(contract);
    return (
      own.latest !== null &&
      (wasmHashes?.some((hash) => hash === currentCode) ?? true) &&
      (deployers?.some((id) => id === deployment?.deployer) ?? true)
    );
  });
  return mapPage(await statePage(session, list, page), ({ contract }) => contract);
}
