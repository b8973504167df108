import type { FieldMap } from '@pothos/core';
import { exactText, type StoredText } from '../../normalize/rows/stored-text.ts';
import { bytesOf, textOf } from '../../stellar/text.ts';
import type { ObjectFields } from '../builder.ts';

export function dataNameFields<Row extends { details: StoredText<'name'> }>(t: ObjectFields<Row>): FieldMap {
  return {
    name: t.string({
      description: "The entry's name, with U+FFFD for bytes that are not UTF-8.",
      resolve: ({ details }) => textOf(exactText(details.name, details.nameBytes)),
    }),
    nameBytes: t.field({
      type: 'Base64',
      description: "The name's exact bytes.",
      resolve: ({ details }) => bytesOf(exactText(details.name, details.nameBytes)),
    }),
  };
}
