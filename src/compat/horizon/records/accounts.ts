import { accountEntryOf, type AccountState } from '../../../resolvers/state/accounts.ts';
import { assetHeld, type Balance, isAuthorized, TrustlineFlag } from '../../../resolvers/state/balances.ts';
import { SIGNER_TYPES, signersOf } from '../../../schema/state/account-state.ts';
import { hexId } from '../../../stellar/address.ts';
import { formatAmount } from '../../../stellar/amount.ts';
import { NATIVE } from '../../../stellar/asset.ts';
import { textOf } from '../../../stellar/text.ts';
import { asBuffer, type Signer } from '../../../stellar/xdr.ts';
import type { PagedRecord } from '../pages.ts';
import type { Modified } from './entries.ts';
import { accountFlags, assetFields, type Fields, listLinks } from './values.ts';

function balanceRecord(held: Balance): object {
  const balance = formatAmount(held.balance);
  const liabilities = {
    buying_liabilities: formatAmount(held.buyingLiabilities),
    selling_liabilities: formatAmount(held.sellingLiabilities),
  };
  if (held.asset === NATIVE) return { balance, ...liabilities, asset_type: NATIVE };
  const line = {
    balance,
    limit: formatAmount(held.trustLimit),
    sponsor: held.sponsor ?? undefined,
    last_modified_ledger: held.lastModified,
    is_authorized: isAuthorized(held),
    is_authorized_to_maintain_liabilities:
      isAuthorized(held) || (held.flags & TrustlineFlag.MAINTAINS_LIABILITIES) !== 0,
    is_clawback_enabled: (held.flags & TrustlineFlag.CLAWBACK_ENABLED) !== 0 || undefined,
  };
  return assetHeld(held)
    ? { ...line, ...liabilities, ...assetFields(held.asset) }
    : {
        ...line,
        sponsor: undefined,
        liquidity_pool_id: hexId(held.asset),
        asset_type: 'liquidity_pool_shares',
      };
}

/** Pools' shares, then assets by code and issuer, then XLM. */
function placeOf(held: Balance): string {
  if (held.asset === NATIVE) return '~';
  return assetHeld(held)?.replace(':', ' ') ?? ` ${hexId(held.asset)}`;
}

export function accountRecord(base: string, state: AccountState, modified: Modified): PagedRecord & Fields {
  const entry = accountEntryOf(state);
  const moved = entry.ext.value?.ext.value?.ext.value;
  const self = `${base}/accounts/${state.id}`;
  const [, low, med, high] = entry.thresholds;
  // Signers are in the order of their keys, but a master key with no weight comes last.
  const isOff = ({ key, weight }: Signer): boolean => key === state.id && weight === 0;
  return {
    _links: {
      ...listLinks(self, 'transactions', 'operations', 'payments', 'effects', 'offers', 'trades'),
      data: { href: `${self}/data/{key}`, templated: true },
    },
    id: state.id,
    account_id: state.id,
    sequence: String(entry.seqNum),
    ...(moved?.seqTime ? { sequence_ledger: moved.seqLedger, sequence_time: String(moved.seqTime) } : null),
    subentry_count: entry.numSubEntries,
    inflation_destination: entry.inflationDest ?? undefined,
    home_domain: textOf(entry.homeDomain) || undefined,
    ...modified,
    thresholds: { low_threshold: low, med_threshold: med, high_threshold: high },
    flags: accountFlags(entry.flags),
    balances: state.balances.toSorted((a, b) => (placeOf(a) < placeOf(b) ? -1 : 1)).map(balanceRecord),
    signers: signersOf(state)
      .sort((a, b) => Number(isOff(a)) - Number(isOff(b)) || (a.key < b.key ? -1 : 1))
      .map(({ weight, key, sponsor }) => ({
        weight,
        key,
        type: SIGNER_TYPES[key[0] as keyof typeof SIGNER_TYPES],
        sponsor: sponsor ?? undefined,
      })),
    data: Object.fromEntries(
      state.data.map(({ name, value }) => [asBuffer(name).toString(), asBuffer(value).toString('base64')]),
    ),
    num_sponsoring: state.numSponsoring,
    num_sponsored: state.numSponsored,
    sponsor: state.sponsor ?? undefined,
    paging_token: state.id,
  };
}
