import type { FieldMap } from '@pothos/core';
import type { SpecType } from '../../soroban/spec-type.ts';
import type {
  Named,
  Spec,
  SpecEnum as SpecEnumRecord,
  SpecEvent as SpecEventRecord,
  SpecEventField as SpecEventFieldRecord,
  SpecField as SpecFieldRecord,
  SpecFunction as SpecFunctionRecord,
  SpecStruct as SpecStructRecord,
  SpecUnion as SpecUnionRecord,
} from '../../soroban/spec.ts';
import { builder, type ObjectFields } from '../builder.ts';
import { enumType } from '../enums.ts';

const AS_RUST = 'as Rust writes it, such as `Vec<Address>`';

function namedFields<Parent extends Named>(t: ObjectFields<Parent>): FieldMap {
  return {
    name: t.string({ description: 'Its name.', resolve: ({ name }) => name }),
    doc: t.string({ description: 'Its documentation; empty if it has none.', resolve: ({ doc }) => doc }),
  };
}

function typedFields<Parent extends Named & { type: SpecType }>(t: ObjectFields<Parent>): FieldMap {
  return {
    ...namedFields(t),
    type: t.string({ description: `Its type ${AS_RUST}.`, resolve: ({ type }) => type.name }),
  };
}

const SpecField = builder
  .objectRef<SpecFieldRecord>('SpecField')
  .implement({ description: "A function's input or a struct's field.", fields: typedFields });

const SpecFunction = builder.objectRef<SpecFunctionRecord>('SpecFunction').implement({
  description: 'A function of a contract.',
  fields: (t) => ({
    ...namedFields(t),
    inputs: t.expose('inputs', { type: [SpecField], description: 'Its arguments, in order.' }),
    output: t.string({
      nullable: true,
      description: `The type that it returns, ${AS_RUST}; null if none.`,
      resolve: ({ output }) => output?.name,
    }),
  }),
});

const SpecStruct = builder.objectRef<SpecStructRecord>('SpecStruct').implement({
  description: 'A type with named fields.',
  fields: (t) => ({
    ...namedFields(t),
    fields: t.expose('fields', {
      type: [SpecField],
      description: 'Its fields. Numbered ones make it a tuple.',
    }),
  }),
});

const SpecUnionCase = builder.objectRef<SpecUnionRecord['cases'][number]>('SpecUnionCase').implement({
  description: 'One case of a union.',
  fields: (t) => ({
    ...namedFields(t),
    types: t.field({
      type: ['String'],
      description: 'The types of the values that it carries.',
      resolve: ({ types }) => types.map(({ name }) => name),
    }),
  }),
});

const SpecUnion = builder.objectRef<SpecUnionRecord>('SpecUnion').implement({
  description: 'A type whose cases can carry values.',
  fields: (t) => ({
    ...namedFields(t),
    cases: t.expose('cases', { type: [SpecUnionCase], description: 'Its cases.' }),
  }),
});

const SpecEnumCase = builder.objectRef<SpecEnumRecord['cases'][number]>('SpecEnumCase').implement({
  description: 'One case of an enum, or one error.',
  fields: (t) => ({
    ...namedFields(t),
    value: t.expose('value', { type: 'BigInt', description: 'Its number, which can exceed an `Int`.' }),
  }),
});

const SpecEnum = builder.objectRef<SpecEnumRecord>('SpecEnum').implement({
  description: 'A type whose cases are numbers.',
  fields: (t) => ({
    ...namedFields(t),
    cases: t.expose('cases', { type: [SpecEnumCase], description: 'Its cases.' }),
  }),
});

const EventFieldLocation = enumType('EventFieldLocation', 'Where an event carries a field.', {
  topic: 'In a topic, after the prefix. `namedTopics` can filter by it.',
  data: 'In its data.',
});

const EventDataFormat = enumType('EventDataFormat', "How an event's data holds its fields.", {
  single: 'The data is the one field, or void if there is none.',
  vec: 'A vector, in the order declared; by name in code from soroban-sdk 23.0.0 to 23.4.0 and 25.0.0-rc.1.',
  map: 'A map by name.',
});

const SpecEventField = builder.objectRef<SpecEventFieldRecord>('SpecEventField').implement({
  description: 'A field of an event.',
  fields: (t) => ({
    ...typedFields(t),
    location: t.expose('location', { type: EventFieldLocation, description: 'Where the event carries it.' }),
  }),
});

const SpecEvent = builder.objectRef<SpecEventRecord>('SpecEvent').implement({
  description: 'One shape of an event. Several can share a name.',
  fields: (t) => ({
    ...namedFields(t),
    prefixTopics: t.expose('prefixTopics', {
      type: ['String'],
      description: 'The fixed topics that it begins with.',
    }),
    fields: t.expose('fields', { type: [SpecEventField], description: 'Its fields, in the order declared.' }),
    dataFormat: t.expose('dataFormat', {
      type: EventDataFormat,
      description: 'How its data holds the fields that are no topics.',
    }),
  }),
});

export const ContractSpec = builder.objectRef<Spec>('ContractSpec').implement({
  description:
    "A contract's interface (SEP-48). It is its author's claim, and nothing checks it against the code.",
  fields: (t) => ({
    functions: t.expose('functions', { type: [SpecFunction], description: 'Its functions.' }),
    structs: t.expose('structs', { type: [SpecStruct], description: 'Its struct types.' }),
    unions: t.expose('unions', { type: [SpecUnion], description: 'Its union types.' }),
    enums: t.expose('enums', { type: [SpecEnum], description: 'Its enum types.' }),
    errors: t.expose('errors', { type: [SpecEnum], description: 'Its error enums.' }),
    events: t.expose('events', { type: [SpecEvent], description: 'Its events.' }),
  }),
});
