import { snakeCase } from '../stellar/text.ts';
import { builder, type Types } from './builder.ts';

/** An enum whose values are named after ours, in capitals: `{ accountMerge: '…' }` gives ACCOUNT_MERGE. */
export function enumType<Value extends string>(
  name: string,
  description: string,
  values: Record<Value, string>,
  nameOf: (value: Value) => string = (value) => value,
): PothosSchemaTypes.EnumRef<Types, Value> {
  const entries = (Object.keys(values) as Value[]).map((value) => {
    const label = nameOf(value);
    const shown = /[a-z]/.test(label) ? snakeCase(label).toUpperCase() : label;
    return [shown, { value, description: values[value] }] as const;
  });
  const configs: Record<string, { value: string; description: string }> = Object.fromEntries(entries);
  return builder.enumType(name, { description, values: configs }) as PothosSchemaTypes.EnumRef<Types, Value>;
}
