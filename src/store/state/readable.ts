// The columns that repeat what is in a row's XDR, for people who query the tables.
import type { Account } from '../../models/generated/client.ts';
import type { Address } from '../../stellar/address.ts';
import { type PredicateJson, predicateToJson } from '../../stellar/claim-predicate.ts';
import { textOf } from '../../stellar/text.ts';
import type * as xdr from '../../stellar/xdr.ts';

type ReadableAccount = Omit<Account, 'id' | 'sponsor' | 'masterSigns' | 'entry'> & { lastModified: number };

export function readableAccount({ lastModifiedLedgerSeq, data }: xdr.LedgerEntry): ReadableAccount {
  const { balance, seqNum, flags, numSubEntries, homeDomain, ext } = data.value as xdr.AccountEntry;
  const sponsorship = ext.value?.ext.value;
  return {
    balance,
    sequence: seqNum,
    buyingLiabilities: ext.value?.liabilities.buying ?? 0n,
    sellingLiabilities: ext.value?.liabilities.selling ?? 0n,
    lastModified: lastModifiedLedgerSeq,
    flags,
    subentryCount: numSubEntries,
    numSponsoring: sponsorship?.numSponsoring ?? 0,
    numSponsored: sponsorship?.numSponsored ?? 0,
    // PostgreSQL's text cannot hold NUL.
    homeDomain: homeDomain ? textOf(homeDomain).replaceAll('\0', '\uFFFD') : null,
  };
}

/** A balance's claimants are all different. */
export function claimableBy(claimants: xdr.Claimant[]): Record<Address, PredicateJson> {
  return Object.fromEntries(
    claimants.map(({ value }) => [value.destination, predicateToJson(value.predicate)]),
  );
}
