// GraphQL Code Generator's way to the schema: see codegen.ts.
import { buildSchema } from '../src/schema/schema.ts';

export default buildSchema;
