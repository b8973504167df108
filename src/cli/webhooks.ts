import type { Command, Option } from 'commander';
import type { GraphQLSchema } from 'graphql';
import type { Logger } from 'pino';
import type { Gateway } from '../schema/context.ts';

export interface WebhookOptions {
  allowPrivateWebhooks?: boolean;
}

export const WEBHOOK_FLAGS: Option[] = [];
export const WEBHOOK_COMMANDS: Command[] = [];

/** Delivers until the gateway shuts down. It never rejects. */
export async function runWebhooks(_gateway: Gateway, _schema: GraphQLSchema, _log: Logger): Promise<void> {}
