import type { FieldMap, FieldRef } from '@pothos/core';
import type { SponsoredJson } from '../../../normalize/rows/effect-details.ts';
import { exactText } from '../../../normalize/rows/stored-text.ts';
import type { Address } from '../../../stellar/address.ts';
import { textOf } from '../../../stellar/text.ts';
import type { ObjectFields, Types } from '../../builder.ts';
import { Account } from '../../handles.ts';
import type { Variant } from '../../variants.ts';
import { balanceIdField, type EffectKinds, lineFields, type Telling } from './kind.ts';

type Kinds<Thing extends keyof SponsoredJson> =
  EffectKinds<`${Thing}_SPONSORSHIP_${'CREATED' | 'UPDATED' | 'REMOVED'}`>;
type Sponsored<Thing extends keyof SponsoredJson> = Telling<
  SponsoredJson[Thing] & Record<'sponsor' | 'formerSponsor', Address>
>;

function sponsorship<Thing extends keyof SponsoredJson>(
  thing: Thing,
  what: string,
  fields: (t: ObjectFields<Sponsored<Thing>>) => FieldMap,
): Kinds<Thing> {
  const sponsor = (t: ObjectFields<Sponsored<Thing>>): FieldRef<Types> =>
    t.field({
      type: Account,
      description: 'The sponsor from now on.',
      resolve: ({ details }) => details.sponsor,
    });
  const formerSponsor = (t: ObjectFields<Sponsored<Thing>>): FieldRef<Types> =>
    t.field({
      type: Account,
      description: 'The sponsor until now.',
      resolve: ({ details }) => details.formerSponsor,
    });
  const kinds: Record<string, Variant<Sponsored<Thing>>> = {
    [`${thing}_SPONSORSHIP_CREATED`]: {
      description: `A sponsor took on the reserve of ${what}.`,
      fields: (t) => ({ ...fields(t), sponsor: sponsor(t) }),
    },
    [`${thing}_SPONSORSHIP_UPDATED`]: {
      description: `The reserve of ${what} passed to another sponsor.`,
      fields: (t) => ({ ...fields(t), formerSponsor: formerSponsor(t), newSponsor: sponsor(t) }),
    },
    [`${thing}_SPONSORSHIP_REMOVED`]: {
      description: `The sponsorship of ${what} ended.`,
      fields: (t) => ({ ...fields(t), formerSponsor: formerSponsor(t) }),
    },
  };
  return kinds as unknown as Kinds<Thing>;
}

export const sponsorshipEffects: Kinds<keyof SponsoredJson> = {
  ...sponsorship('ACCOUNT', 'the account', () => ({})),
  ...sponsorship('TRUSTLINE', 'a trustline', lineFields),
  ...sponsorship('DATA', 'a data entry', (t) => ({
    dataName: t.string({
      description: "The entry's name.",
      resolve: ({ details }) => textOf(exactText(details.dataName, details.dataNameBytes)),
    }),
  })),
  ...sponsorship('CLAIMABLE_BALANCE', 'a claimable balance', balanceIdField),
  ...sponsorship('SIGNER', 'a signer', (t) => ({
    signer: t.string({ description: 'The signer, as a strkey.', resolve: ({ details }) => details.signer }),
  })),
};
