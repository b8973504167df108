import { assertValidSchema, type GraphQLSchema, isInterfaceType, isObjectType } from 'graphql';
import { messageOf } from '../runtime/operator-error.ts';
import { meterFields } from '../schema/answer-budget.ts';
import { buildExtendedSchema } from '../schema/extension.ts';
import { configFault, type LoadedConfig } from './config.ts';

/** Sextant's schema with one gateway's processors and its config's fields, all counted against an answer's budget. */
export function buildServedSchema(addProcessorTables: () => void, configs: LoadedConfig[]): GraphQLSchema {
  let schema = buildExtendedSchema(addProcessorTables);
  const own = schema;
  for (const [position, { extend, origin }] of configs.entries()) {
    if (!extend) continue;
    try {
      schema = buildExtendedSchema((builder) => {
        addProcessorTables();
        for (const config of configs.slice(0, position + 1)) {
          if ((config.extend?.(builder) as unknown) instanceof Promise)
            throw new Error('"extend" must not be async.');
        }
      });
      assertValidSchema(schema);
    } catch (error) {
      throw configFault(origin, messageOf(error));
    }
  }
  if (schema !== own) markConfigFields(schema, own);
  meterFields(schema);
  return schema;
}

/** Their values may depend on who asks, so they are neither shared nor cached. */
function markConfigFields(schema: GraphQLSchema, own: GraphQLSchema): void {
  for (const type of Object.values(schema.getTypeMap())) {
    if (!isObjectType(type) && !isInterfaceType(type)) continue;
    const known = (own.getType(type.name) as typeof type | undefined)?.getFields() ?? {};
    for (const field of Object.values(type.getFields()))
      if (!(field.name in known)) field.extensions = { ...field.extensions, fromConfig: true };
  }
}
