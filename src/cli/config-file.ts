import { existsSync } from 'node:fs';

const DEFAULT_CONFIG = 'sextant.config.ts';

export function configFile(named: string | undefined): string | undefined {
  const file = named ?? (existsSync(DEFAULT_CONFIG) ? DEFAULT_CONFIG : undefined);
  if (file) hideTypeStrippingWarning();
  return file;
}

/** Node warns that the API which reads the file's TypeScript is experimental, which is no concern of an operator's. */
export function hideTypeStrippingWarning(): void {
  const listeners = process.listeners('warning');
  process.removeAllListeners('warning').on('warning', (warning) => {
    if (!warning.message.startsWith('stripTypeScriptTypes'))
      for (const listener of listeners) listener(warning);
  });
}
