export interface Settings {
  /** The address of Sextant's `/graphql`. */
  gateway: string;
  /** What the page shows first. */
  account: string;
  contract: string;
}

/** The bundler fills this in: see serve.ts. */
declare const SETTINGS: Settings;

export const settings = SETTINGS;
