import { type ByteString, bytesOf, textOf } from '../../../stellar/text.ts';
import { field, optional } from '../../fields.ts';
import { Account } from '../../handles.ts';
import { asWeight } from '../../values.ts';
import { type DetailFields, type EffectKinds, flagChangeFields } from './kind.ts';

const signer: DetailFields<{ publicKey: string; weight: number }> = {
  publicKey: field('String', 'The signer, as a strkey.', ({ details }) => details.publicKey),
  weight: field('Int', 'Its weight afterwards.', ({ details }) => asWeight(details.weight)!),
};

const dataName: DetailFields<{ name: ByteString }> = {
  name: field('String', "The entry's name, with U+FFFD for bytes that are not UTF-8.", ({ details }) =>
    textOf(details.name),
  ),
  nameBytes: field('Base64', "The name's exact bytes.", ({ details }) => bytesOf(details.name)),
};

const dataEntry: DetailFields<{ name: ByteString; value: Buffer }> = {
  ...dataName,
  value: field('Base64', 'Its value afterwards.', ({ details }) => details.value),
};

export const accountEffects: EffectKinds<
  | `account_${'created' | 'removed'}`
  | `account_${'thresholds' | 'home_domain' | 'flags' | 'inflation_destination'}_updated`
  | `${'signer' | 'data'}_${'created' | 'removed' | 'updated'}`
  | 'sequence_bumped'
> = {
  account_created: {
    description: 'The account was created.',
    fields: {
      startingBalance: field(
        'Amount',
        'The XLM that it started with.',
        ({ details }) => details.startingBalance,
      ),
    },
  },
  account_removed: { description: 'The account was merged into another.', fields: {} },
  account_thresholds_updated: {
    description: 'Thresholds were set.',
    fields: {
      lowThreshold: optional('Int', 'The low threshold; null if left as it was.', ({ details }) =>
        asWeight(details.lowThreshold),
      ),
      medThreshold: optional('Int', 'The medium threshold; null if left as it was.', ({ details }) =>
        asWeight(details.medThreshold),
      ),
      highThreshold: optional('Int', 'The high threshold; null if left as it was.', ({ details }) =>
        asWeight(details.highThreshold),
      ),
    },
  },
  account_home_domain_updated: {
    description: 'The home domain was set.',
    fields: { homeDomain: field('String', 'The new domain.', ({ details }) => textOf(details.homeDomain)) },
  },
  account_flags_updated: {
    description: "The account's flags were set or cleared.",
    fields: flagChangeFields({
      authRequiredFlag: 'Holders of its assets need its approval.',
      authRevocableFlag: 'It can withdraw that approval.',
      authImmutableFlag: 'Its flags can never change.',
      authClawbackEnabledFlag: 'It can claw back from new trustlines.',
    }),
  },
  account_inflation_destination_updated: {
    description: 'The inflation destination was set.',
    fields: {
      inflationDestination: field(
        Account,
        'The new destination.',
        ({ details }) => details.inflationDestination,
      ),
    },
  },
  signer_created: { description: 'A signer was added.', fields: signer },
  signer_removed: { description: 'A signer was removed.', fields: signer },
  signer_updated: { description: "A signer's weight changed.", fields: signer },
  data_created: { description: 'A data entry was created.', fields: dataEntry },
  data_removed: { description: 'A data entry was removed.', fields: dataName },
  data_updated: { description: 'A data entry was changed.', fields: dataEntry },
  sequence_bumped: {
    description: 'The sequence number was raised.',
    fields: { newSeq: field('BigInt', 'The new number.', ({ details }) => details.newSeq) },
  },
};
