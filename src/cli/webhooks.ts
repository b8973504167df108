import { Command, type Option } from 'commander';
import { createKey, listKeys, revokeKey } from '../store/keys.ts';
import { command, flag } from './flags.ts';
import { INSTALLATION_FLAGS, type InstallationOptions, withInstallation } from './installation.ts';

export const WEBHOOK_FLAGS: Option[] = [
  flag('--allow-private-webhooks', 'let webhooks call private, loopback and link-local addresses'),
];

const create = command('create', 'Make an API key and print it. It is shown only once.', INSTALLATION_FLAGS)
  .argument('<name>', 'whose key it is')
  .action((name: string, options: InstallationOptions) =>
    withInstallation(options, { unnamed: 'existing', mayComeFirst: true }, async ({ database }) => {
      console.log(await createKey(database, name.trim()));
    }),
  );

const list = command('list', 'List the keys: name, creation time and webhooks.', INSTALLATION_FLAGS).action(
  (options: InstallationOptions) =>
    withInstallation(options, { unnamed: 'existing' }, async ({ database }) => {
      for (const { name, createdAt, webhooks } of await listKeys(database))
        console.log([name, `${createdAt.toISOString().slice(0, 19)}Z`, webhooks].join('\t'));
    }),
);

const revoke = command('revoke', 'Delete a key and its webhooks.', INSTALLATION_FLAGS)
  .argument('<name>', "the key's name")
  .action((name: string, options: InstallationOptions) =>
    withInstallation(options, { unnamed: 'existing' }, async ({ database, log }) => {
      const webhooks = await revokeKey(database, name.trim());
      log.info({ webhooksDeleted: webhooks }, `Revoked the key "${name}"`);
    }),
  );

export const WEBHOOK_COMMANDS: Command[] = [
  new Command('keys').description('Manage API keys.').addCommand(create).addCommand(list).addCommand(revoke),
];
