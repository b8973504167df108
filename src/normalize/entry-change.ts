import * as xdr from '../stellar/xdr.ts';

export type EntryType = xdr.LedgerEntryType;
type EntryDataByType = { [Arm in xdr.LedgerEntryData as Arm['type']]: Arm['value'] };
export type EntryData<Type extends EntryType> = EntryDataByType[Type];
export type ChangeKind = 'created' | 'updated' | 'removed' | 'restored' | 'evicted';

type EncodedEntry = xdr.Encoded<xdr.LedgerEntry>;

const ENTRY_TYPES: readonly EntryType[] = [
  'account',
  'trustline',
  'offer',
  'data',
  'claimableBalance',
  'liquidityPool',
  'contractData',
  'contractCode',
  'configSetting',
  'ttl',
];

/** What happened to one ledger entry. Entries are decoded only when looked at. */
export class EntryChange<Type extends EntryType = EntryType> {
  readonly kind: ChangeKind;
  readonly type: Type;
  /** Null for an entry that is created, restored or evicted: meta does not give an evicted entry's value. */
  readonly entryBefore: EncodedEntry | null;
  readonly entryAfter: EncodedEntry | null;
  #key: xdr.Encoded<xdr.LedgerKey> | null;

  constructor(
    kind: ChangeKind,
    before: EncodedEntry | null,
    after: EncodedEntry | null,
    key: xdr.Encoded<xdr.LedgerKey> | null = null,
  ) {
    this.kind = kind;
    this.entryBefore = before;
    this.entryAfter = after;
    this.#key = key;
    // An entry's type follows its last-modified ledger; a key begins with it.
    const type = key ? key.view.getInt32(key.start) : after!.view.getInt32(after!.start + 4);
    this.type = ENTRY_TYPES[type] as Type;
  }

  is<Wanted extends EntryType>(type: Wanted): this is EntryChange<Wanted> {
    return (this.type as EntryType) === type;
  }

  get before(): EntryData<Type> | null {
    return (this.entryBefore?.value.data.value ?? null) as EntryData<Type> | null;
  }

  get after(): EntryData<Type> | null {
    return (this.entryAfter?.value.data.value ?? null) as EntryData<Type> | null;
  }

  /** The entry as last seen. Only contract entries are evicted, so for any other type there is one. */
  get latest(): EntryData<Type> {
    return (this.after ?? this.before)!;
  }

  /** The balance of an account or a trustline follows its key, so it can be read without decoding the entry. */
  balanceIn(entry: EncodedEntry | null): bigint | null {
    return entry && entry.view.getBigInt64(entry.start + 4 + this.key.end - this.key.start);
  }

  get key(): xdr.Encoded<xdr.LedgerKey> {
    return (this.#key ??= keyOfEntry(this.entryAfter!));
  }
}

/** Pairs each change record with the STATE or RESTORED record that precedes it. */
export function pairChanges(records: xdr.Encoded<xdr.LedgerEntryChanges> | null): EntryChange[] {
  const changes: EntryChange[] = [];
  let previous: EncodedEntry | null = null;
  for (const record of records?.value ?? []) {
    if (record.type === 'ledgerEntryCreated') changes.push(new EntryChange('created', null, record.value));
    else if (record.type === 'ledgerEntryRestored')
      changes.push(new EntryChange('restored', null, record.value));
    else if (record.type === 'ledgerEntryUpdated')
      changes.push(new EntryChange('updated', previous, record.value));
    else if (record.type === 'ledgerEntryRemoved') {
      changes.push(new EntryChange('removed', previous, null, record.value));
    }
    previous =
      record.type === 'ledgerEntryState' || record.type === 'ledgerEntryRestored' ? record.value : null;
  }
  return changes;
}

export function changesOfType<Type extends EntryType>(
  changes: readonly EntryChange[],
  type: Type,
): EntryChange<Type>[] {
  return changes.filter((change) => change.is(type));
}

/** Core's order of changes is arbitrary. Horizon sorts them by key, and that decides the order of effects. */
export function sortedByKey<Change extends EntryChange>(changes: Change[]): Change[] {
  return changes.length < 2 ? changes : changes.toSorted((a, b) => a.key.bytes.compare(b.key.bytes));
}

/** An entry's type and first fields are its key, byte for byte, but for an extension that contract entries put between. */
export function keyOfEntry(entry: EncodedEntry): xdr.Encoded<xdr.LedgerKey> {
  const reader = entry.reader();
  reader.take(4);
  const type = ENTRY_TYPES[entry.view.getInt32(reader.position)];
  if (type !== 'contractData' && type !== 'contractCode') return xdr.Encoded.next(xdr.LedgerKey, reader);

  const typeAt = reader.take(4);
  (type === 'contractData' ? xdr.ExtensionPoint : xdr.ContractCodeEntryExt).skip(reader);
  const start = reader.position;
  (type === 'contractData' ? xdr.LedgerKeyContractData : xdr.LedgerKeyContractCode).skip(reader);
  const key = Buffer.allocUnsafe(4 + reader.position - start);
  entry.source.copy(key, 4, start, reader.position);
  key.writeInt32BE(entry.view.getInt32(typeAt));
  return xdr.Encoded.from(xdr.LedgerKey, key);
}

export function sponsorOf(entry: EncodedEntry | null): string | null {
  return entry?.value.ext.value?.sponsoringId ?? null;
}

/** The sponsors of an account's signers, by signer. */
export function signerSponsors(account: xdr.AccountEntry | null): Map<string, string> {
  const sponsors = new Map<string, string>();
  account?.ext.value?.ext.value?.signerSponsoringIDs.forEach((sponsor, i) => {
    const signer = account.signers[i];
    if (sponsor && signer) sponsors.set(signer.key, sponsor);
  });
  return sponsors;
}

/** An account's signers and their weights, with its master key unless that has weight 0. */
export function signerWeights(account: xdr.AccountEntry): Map<string, number> {
  const weights = new Map(account.signers.map(({ key, weight }) => [key, weight]));
  const masterWeight = account.thresholds[0]!;
  return masterWeight > 0 ? weights.set(account.accountId, masterWeight) : weights;
}

/** The sum of the changes to accounts' XLM balances, in stroops. */
export function lumensGained(changes: readonly EntryChange[]): bigint {
  let gained = 0n;
  for (const change of changes) {
    if (change.is('account'))
      gained += (change.balanceIn(change.entryAfter) ?? 0n) - (change.balanceIn(change.entryBefore) ?? 0n);
  }
  return gained;
}
