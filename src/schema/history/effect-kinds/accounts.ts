import type { FieldMap } from '@pothos/core';
import type { EffectDetails } from '../../../normalize/rows/effect-details.ts';
import { exactText } from '../../../normalize/rows/stored-text.ts';
import { textOf } from '../../../stellar/text.ts';
import type { ObjectFields } from '../../builder.ts';
import { Account } from '../../handles.ts';
import { dataNameFields } from '../data-entries.ts';
import { type EffectKinds, flagChangeFields, type Telling } from './kind.ts';

function signerFields<Row extends Telling<EffectDetails['SIGNER_CREATED']>>(t: ObjectFields<Row>): FieldMap {
  return {
    publicKey: t.string({
      description: 'The signer, as a strkey.',
      resolve: ({ details }) => details.publicKey,
    }),
    weight: t.int({ description: 'Its weight afterwards.', resolve: ({ details }) => details.weight }),
  };
}

function dataFields<Row extends Telling<EffectDetails['DATA_CREATED']>>(t: ObjectFields<Row>): FieldMap {
  return {
    ...dataNameFields(t),
    value: t.field({
      type: 'Base64',
      description: 'Its value afterwards.',
      resolve: ({ details }) => Buffer.from(details.value, 'base64'),
    }),
  };
}

export const accountEffects: EffectKinds<
  | 'ACCOUNT_CREATED'
  | 'ACCOUNT_REMOVED'
  | 'ACCOUNT_THRESHOLDS_UPDATED'
  | 'ACCOUNT_HOME_DOMAIN_UPDATED'
  | 'ACCOUNT_FLAGS_UPDATED'
  | 'ACCOUNT_INFLATION_DESTINATION_UPDATED'
  | 'SIGNER_CREATED'
  | 'SIGNER_REMOVED'
  | 'SIGNER_UPDATED'
  | 'DATA_CREATED'
  | 'DATA_REMOVED'
  | 'DATA_UPDATED'
  | 'SEQUENCE_BUMPED'
> = {
  ACCOUNT_CREATED: {
    description: 'The account was created.',
    fields: (t) => ({
      startingBalance: t.field({
        type: 'Amount',
        description: 'The XLM that it started with.',
        resolve: (row) => row.amount!,
      }),
    }),
  },
  ACCOUNT_REMOVED: { description: 'The account was merged into another.' },
  ACCOUNT_THRESHOLDS_UPDATED: {
    description: 'Thresholds were set.',
    fields: (t) => ({
      lowThreshold: t.int({
        nullable: true,
        description: 'The low threshold; null if left as it was.',
        resolve: ({ details }) => details.lowThreshold,
      }),
      medThreshold: t.int({
        nullable: true,
        description: 'The medium threshold; null if left as it was.',
        resolve: ({ details }) => details.medThreshold,
      }),
      highThreshold: t.int({
        nullable: true,
        description: 'The high threshold; null if left as it was.',
        resolve: ({ details }) => details.highThreshold,
      }),
    }),
  },
  ACCOUNT_HOME_DOMAIN_UPDATED: {
    description: 'The home domain was set.',
    fields: (t) => ({
      homeDomain: t.string({
        description: 'The new domain.',
        resolve: ({ details }) => textOf(exactText(details.homeDomain, details.homeDomainBytes)),
      }),
    }),
  },
  ACCOUNT_FLAGS_UPDATED: {
    description: "The account's flags were set or cleared.",
    fields: (t) =>
      flagChangeFields(t, {
        authRequiredFlag: 'Holders of its assets need its approval.',
        authRevocableFlag: 'It can withdraw that approval.',
        authImmutableFlag: 'Its flags can never change.',
        authClawbackEnabledFlag: 'It can claw back from new trustlines.',
      }),
  },
  ACCOUNT_INFLATION_DESTINATION_UPDATED: {
    description: 'The inflation destination was set.',
    fields: (t) => ({
      inflationDestination: t.field({
        type: Account,
        description: 'The new destination.',
        resolve: ({ details }) => details.inflationDestination,
      }),
    }),
  },
  SIGNER_CREATED: { description: 'A signer was added.', fields: signerFields },
  SIGNER_REMOVED: { description: 'A signer was removed.', fields: signerFields },
  SIGNER_UPDATED: { description: "A signer's weight changed.", fields: signerFields },
  DATA_CREATED: { description: 'A data entry was created.', fields: dataFields },
  DATA_REMOVED: { description: 'A data entry was removed.', fields: dataNameFields },
  DATA_UPDATED: { description: 'A data entry was changed.', fields: dataFields },
  SEQUENCE_BUMPED: {
    description: 'The sequence number was raised.',
    fields: (t) => ({
      newSeq: t.field({
        type: 'BigInt',
        description: 'The new number.',
        resolve: ({ details }) => details.newSeq,
      }),
    }),
  },
};
