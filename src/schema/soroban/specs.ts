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
import { enumType, field, type Fields, objectType, optional } from '../fields.ts';

const AS_RUST = 'as Rust writes it, such as `Vec<Address>`';

const namedFields: Fields<Named> = {
  name: field('String', 'Its name.', ({ name }) => name),
  doc: field('String', 'Its documentation; empty if it has none.', ({ doc }) => doc),
};

const typedFields: Fields<Named & { type: SpecType }> = {
  ...namedFields,
  type: field('String', `Its type ${AS_RUST}.`, ({ type }) => type.name),
};

const SpecField = objectType<SpecFieldRecord>(
  'SpecField',
  "A function's input or a struct's field.",
  typedFields,
);

const SpecFunction = objectType<SpecFunctionRecord>('SpecFunction', 'A function of a contract.', {
  ...namedFields,
  inputs: field([SpecField], 'Its arguments, in order.', ({ inputs }) => inputs),
  output: optional(
    'String',
    `The type that it returns, ${AS_RUST}; null if none.`,
    ({ output }) => output?.name,
  ),
});

const SpecStruct = objectType<SpecStructRecord>('SpecStruct', 'A type with named fields.', {
  ...namedFields,
  fields: field([SpecField], 'Its fields. Numbered ones make it a tuple.', ({ fields }) => fields),
});

const SpecUnionCase = objectType<SpecUnionRecord['cases'][number]>('SpecUnionCase', 'One case of a union.', {
  ...namedFields,
  types: field(['String'], 'The types of the values that it carries.', ({ types }) =>
    types.map(({ name }) => name),
  ),
});

const SpecUnion = objectType<SpecUnionRecord>('SpecUnion', 'A type whose cases can carry values.', {
  ...namedFields,
  cases: field([SpecUnionCase], 'Its cases.', ({ cases }) => cases),
});

const SpecEnumCase = objectType<SpecEnumRecord['cases'][number]>(
  'SpecEnumCase',
  'One case of an enum, or one error.',
  {
    ...namedFields,
    value: field('BigInt', 'Its number, which can exceed an `Int`.', ({ value }) => value),
  },
);

const SpecEnum = objectType<SpecEnumRecord>('SpecEnum', 'A type whose cases are numbers.', {
  ...namedFields,
  cases: field([SpecEnumCase], 'Its cases.', ({ cases }) => cases),
});

const EventFieldLocation = enumType('EventFieldLocation', 'Where an event carries a field.', {
  topic: 'In a topic, after the prefix. `namedTopics` can filter by it.',
  data: 'In its data.',
});

const EventDataFormat = enumType('EventDataFormat', "How an event's data holds its fields.", {
  single: 'The data is the one field, or void if there is none.',
  vec: 'A vector, in the order declared.',
  map: 'A map by name.',
});

const SpecEventField = objectType<SpecEventFieldRecord>('SpecEventField', 'A field of an event.', {
  ...typedFields,
  location: field(EventFieldLocation, 'Where the event carries it.', ({ location }) => location),
});

const SpecEvent = objectType<SpecEventRecord>(
  'SpecEvent',
  'One shape of an event. Several can share a name.',
  {
    ...namedFields,
    prefixTopics: field(
      ['String'],
      'The fixed topics that it begins with.',
      ({ prefixTopics }) => prefixTopics,
    ),
    fields: field([SpecEventField], 'Its fields, in the order declared.', ({ fields }) => fields),
    dataFormat: field(
      EventDataFormat,
      'How its data holds the fields that are no topics.',
      ({ dataFormat }) => dataFormat,
    ),
  },
);

export const ContractSpec = objectType<Spec>(
  'ContractSpec',
  "A contract's interface (SEP-48). It is its author's claim, and nothing checks it against the code.",
  {
    functions: field([SpecFunction], 'Its functions.', ({ functions }) => functions),
    structs: field([SpecStruct], 'Its struct types.', ({ structs }) => structs),
    unions: field([SpecUnion], 'Its union types.', ({ unions }) => unions),
    enums: field([SpecEnum], 'Its enum types.', ({ enums }) => enums),
    errors: field([SpecEnum], 'Its error enums.', ({ errors }) => errors),
    events: field([SpecEvent], 'Its events.', ({ events }) => events),
  },
);
