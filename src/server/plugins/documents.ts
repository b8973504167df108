import { hash } from 'node:crypto';
import {
  type DocumentNode,
  type GraphQLError,
  type GraphQLSchema,
  isValueNode,
  Kind,
  Source,
  type ValidationRule,
  visit,
} from 'graphql';
import { parseDocument, validateDocument } from '../../schema/documents.ts';
import { withinCost } from '../../schema/scval-input.ts';
import { holdsSecretKey } from '../../stellar/secret-keys.ts';
import type { ServerPlugin } from '../context.ts';
import { inputError, secretKeyRefusal } from '../errors.ts';
import type { Limits } from '../limits.ts';
import { checkListLength } from './inputs.ts';

/** Holds parsing and validation to the limits on tokens and shape. Yoga caches what both return. */
export function useDocumentLimits(limits: Limits): ServerPlugin {
  /** The document's source has the hash of its text for a name. */
  function parse(given: string | Source): DocumentNode {
    const text = typeof given === 'string' ? given : given.body;
    const source = new Source(text, hash('sha256', text));
    try {
      const document = parseDocument(source, limits);
      // graphql-js counts lines through the text for each node of each error. Ours are placed by their tokens.
      source.body = '';
      visit(document, {
        ListValue: ({ values }) => checkListLength(values.length, limits),
        // Escapes hide a key from the search of the text.
        StringValue({ value }) {
          if (holdsSecretKey(value)) throw secretKeyRefusal();
        },
      });
      return document;
    } catch (error) {
      throw inputError(error, 'GRAPHQL_PARSE_FAILED');
    }
  }

  function validate(schema: GraphQLSchema, document: DocumentNode, rules?: ValidationRule[]): GraphQLError[] {
    try {
      return withinCost(limits.maxCost, () => validateDocument(schema, document, limits, rules)).map(
        (error) => inputError(error, isAboutLiteral(error) ? 'BAD_USER_INPUT' : 'GRAPHQL_VALIDATION_FAILED'),
      );
    } catch (error) {
      return [inputError(error, 'GRAPHQL_VALIDATION_FAILED')];
    }
  }

  return {
    onParse: ({ setParseFn }) => setParseFn(parse),
    onValidate: ({ setValidationFn }) => setValidationFn(validate),
  };
}

function isAboutLiteral({ nodes: [node] = [] }: GraphQLError): boolean {
  return !!node && node.kind !== Kind.VARIABLE && (isValueNode(node) || node.kind === Kind.OBJECT_FIELD);
}
