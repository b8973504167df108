// Pothos sorts everything by name. People read a schema from `Query`, and a field from what it requires.
import {
  GraphQLSchema,
  isInterfaceType,
  isIntrospectionType,
  isObjectType,
  isRequiredArgument,
  isSpecifiedScalarType,
  printSchema,
  printType,
} from 'graphql';

export function putRequiredArgumentsFirst(schema: GraphQLSchema): void {
  for (const type of Object.values(schema.getTypeMap())) {
    if (isIntrospectionType(type) || !(isObjectType(type) || isInterfaceType(type))) continue;
    for (const field of Object.values(type.getFields()))
      field.args = field.args.toSorted(
        (a, b) => Number(isRequiredArgument(b)) - Number(isRequiredArgument(a)),
      );
  }
}

/** Query, Subscription and Mutation, then the other types, then the directives. */
export function printInReadingOrder(schema: GraphQLSchema): string {
  const roots = [schema.getQueryType(), schema.getSubscriptionType(), schema.getMutationType()];
  const types = new Set([...roots.filter((root) => !!root), ...Object.values(schema.getTypeMap())]);
  const own = [...types].filter((type) => !isIntrospectionType(type) && !isSpecifiedScalarType(type));
  const directives = printSchema(new GraphQLSchema({ directives: schema.getDirectives() }));
  return [...own.map(printType), directives].join('\n\n');
}
