import type { EffectType } from '../../models/generated/client.ts';
import type { Address } from '../../stellar/address.ts';
import { type EntryChange, signerSponsors, sortedByKey, sponsorOf } from '../entry-change.ts';
import type { SponsoredJson } from '../rows/effect-details.ts';
import type { AddEffect, Concerning } from '../rows/effect-row.ts';
import { storedText } from '../rows/stored-text.ts';
import type { Operation } from '../transaction.ts';
import { lineJson, lineOf } from './lines.ts';

const FIRST_SPONSORING_PROTOCOL = 14;

export function addSponsorshipEffects(
  { source, body, changes, transaction }: Operation,
  add: AddEffect,
): void {
  if (transaction.ledger.protocol < FIRST_SPONSORING_PROTOCOL) return;

  function compare<Thing extends keyof SponsoredJson>(
    thing: Thing,
    account: Address,
    details: SponsoredJson[Thing],
    sponsors: { formerSponsor: Address | null; sponsor: Address | null },
    concerning?: Concerning,
  ): void {
    if (sponsors.sponsor === sponsors.formerSponsor) return;
    const change =
      sponsors.formerSponsor === null ? 'CREATED' : sponsors.sponsor === null ? 'REMOVED' : 'UPDATED';
    add<EffectType>(`${thing}_SPONSORSHIP_${change}`, account, { ...details, ...sponsors }, concerning);
  }

  // No other operation changes the sponsors of an entry that stays, or of its signers.
  const reassigns = body.type === 'revokeSponsorship' || body.type === 'setOptions';
  const changed = changes.filter(
    (change) => (reassigns || change.kind !== 'updated') && mayHaveSponsorshipEffects(change),
  );
  for (const change of sortedByKey(changed)) {
    const sponsors = { formerSponsor: sponsorOf(change.entryBefore), sponsor: sponsorOf(change.entryAfter) };
    if (change.is('trustline')) {
      const line = lineOf(change.latest.asset);
      compare('TRUSTLINE', change.latest.accountId, lineJson(line), sponsors, line);
    } else if (change.is('data')) {
      compare('DATA', source, storedText('dataName', change.latest.dataName), sponsors);
    } else if (change.is('claimableBalance')) {
      compare('CLAIMABLE_BALANCE', source, { balanceId: change.latest.balanceId }, sponsors);
    } else if (change.is('account')) {
      const { accountId } = change.latest;
      compare('ACCOUNT', accountId, {}, sponsors);
      const before = signerSponsors(change.before);
      const after = signerSponsors(change.after);
      for (const signer of [...new Set([...before.keys(), ...after.keys()])].sort()) {
        const ofSigner = { formerSponsor: before.get(signer) ?? null, sponsor: after.get(signer) ?? null };
        compare('SIGNER', accountId, { signer }, ofSigner);
      }
    }
  }
}

/** Horizon has no effects for an offer's sponsorship. */
function mayHaveSponsorshipEffects(change: EntryChange): boolean {
  if (change.is('account')) {
    if (change.before?.signers.length || change.after?.signers.length) return true;
  } else if (change.type !== 'trustline' && change.type !== 'data' && change.type !== 'claimableBalance') {
    return false;
  }
  return sponsorOf(change.entryBefore) !== sponsorOf(change.entryAfter);
}
