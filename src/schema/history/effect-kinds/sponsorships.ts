import type { SponsoredThings, Sponsors } from '../../../normalize/effects/effect.ts';
import { textOf } from '../../../stellar/text.ts';
import { field } from '../../fields.ts';
import { Account } from '../../handles.ts';
import { balanceIdField, type DetailFields, type EffectKinds, lineFields } from './kind.ts';

type Kinds<Thing extends keyof SponsoredThings> =
  EffectKinds<`${Thing}_sponsorship_${'created' | 'updated' | 'removed'}`>;

const sponsor = field(
  Account,
  'The sponsor from now on.',
  ({ details }: { details: Sponsors }) => details.sponsor!,
);
const formerSponsor = field(
  Account,
  'The sponsor until now.',
  ({ details }: { details: Sponsors }) => details.formerSponsor!,
);

function sponsorship<Thing extends keyof SponsoredThings>(
  thing: Thing,
  what: string,
  fields: DetailFields<SponsoredThings[Thing]>,
): Kinds<Thing> {
  return {
    [`${thing}_sponsorship_created`]: {
      description: `A sponsor took on the reserve of ${what}.`,
      fields: { ...fields, sponsor },
    },
    [`${thing}_sponsorship_updated`]: {
      description: `The reserve of ${what} passed to another sponsor.`,
      fields: { ...fields, formerSponsor, newSponsor: sponsor },
    },
    [`${thing}_sponsorship_removed`]: {
      description: `The sponsorship of ${what} ended.`,
      fields: { ...fields, formerSponsor },
    },
  } as unknown as Kinds<Thing>;
}

export const sponsorshipEffects: Kinds<keyof SponsoredThings> = {
  ...sponsorship('account', 'the account', {}),
  ...sponsorship('trustline', 'a trustline', lineFields),
  ...sponsorship('data', 'a data entry', {
    dataName: field('String', "The entry's name.", ({ details }) => textOf(details.dataName)),
  }),
  ...sponsorship('claimable_balance', 'a claimable balance', balanceIdField),
  ...sponsorship('signer', 'a signer', {
    signer: field('String', 'The signer, as a strkey.', ({ details }) => details.signer),
  }),
};
