import { InvalidArgumentError, Option } from 'commander';
import { SERVING_DEFAULTS } from '../gateway/serving-options.ts';
import { DEFAULT_LIMITS, type Limits } from '../server/limits.ts';
import { snakeCase } from '../stellar/text.ts';
import { flag, listFlag, seconds, wholeNumber } from './flags.ts';
import { MONITORING_FLAGS } from './monitoring.ts';
import { WEBHOOK_FLAGS } from './webhooks.ts';

const LIMITS: Record<keyof Limits, [unit: string, description: string]> = {
  maxBodyBytes: ['bytes', 'the largest request body or websocket message'],
  maxTokens: ['count', 'the most tokens in a document, and values in its variables'],
  maxDepth: ['count', 'the deepest nesting of fields'],
  maxAliases: ['count', 'the most aliases in an operation'],
  maxListLength: ['count', 'the most values in a list of a filter or any other input'],
  maxCost: ['units', 'the most that an operation may cost: about one unit for each field of each row'],
  maxRows: ['count', 'the most records in all the pages of one answer'],
  maxAnswerBytes: ['bytes', 'the largest answer, batch of a subscription or selection of a webhook'],
  requestTimeout: ['seconds', 'how long a request may take to arrive, and a query to be answered'],
  statementTimeout: ['seconds', 'how long one read of the database may take'],
  rateLimit: ['requests', 'the requests a minute from one address; 0 turns all rate limits off'],
  keyRateLimit: ['requests', 'the requests a minute with one API key; 0 for no limit'],
  maxSockets: ['count', 'the most websockets and event streams of a worker'],
  maxSocketsPerAddress: ['count', 'the most of them from one address, while rate limits are on'],
  maxSubscriptionsPerSocket: ['count', 'the most operations at once on one websocket'],
  slowClientTimeout: ['seconds', 'how long a subscriber may leave its messages unread'],
};

function limitFlag(name: keyof Limits): Option {
  const [unit, description] = LIMITS[name];
  const parse = unit === 'seconds' ? seconds : wholeNumber(unit === 'requests' ? 0 : 1);
  return flag(`--${snakeCase(name).replaceAll('_', '-')} <${unit}>`, description, parse).default(
    DEFAULT_LIMITS[name],
  );
}

function originFlag(): Option {
  const option = listFlag(
    '--cors-origin <origin>',
    'a site whose pages may call the API, in place of all; repeatable',
  );
  const parseList = option.parseArg!;
  return option.argParser((text, earlier: string[] | undefined) =>
    parseList(text, earlier)!.map((given) => {
      const origin = given === '*' ? given : URL.parse(given)?.origin;
      if (origin && origin !== 'null') return origin;
      throw new InvalidArgumentError('It must look like https://app.example.');
    }),
  );
}

export const CONFIG_FLAG = flag(
  '--config <file>',
  'a file of plugins, fields and processors; sextant.config.ts if there is one',
);
export const PROCESSOR_FLAG = listFlag(
  '--processor <file>',
  'a TypeScript or JavaScript file that exports a processor; repeatable',
);

export const SERVING_FLAGS = [
  flag('--host <address>', 'the address to listen on').default(SERVING_DEFAULTS.host),
  flag('--port <number>', 'the port to listen on; 0 takes a free one', wholeNumber(0, 65_535)).default(
    SERVING_DEFAULTS.port,
  ),
  flag('--workers <count>', 'the processes that answer requests', wholeNumber(1, 256)).default(1),
  flag('--replica-url <url>', 'a streaming replica to read from; writes still go to the primary'),
  flag('--pool-size <count>', 'the connections for reads, of each worker', wholeNumber(1, 1000)).default(
    SERVING_DEFAULTS.poolSize,
  ),
  originFlag(),
  flag(
    '--trust-proxy <count>',
    'the proxies in front that add to X-Forwarded-For',
    wholeNumber(0, 16),
  ).default(SERVING_DEFAULTS.trustProxy),
  flag('--require-key', 'answer only callers that have an API key'),
  new Option('--no-compat', 'do not serve /horizon and /rpc').env('SEXTANT_NO_COMPAT'),
  CONFIG_FLAG,
  ...MONITORING_FLAGS,
  ...WEBHOOK_FLAGS,
  flag('--asset-metadata', "fetch assets' names and logos from their issuers' stellar.toml"),
  flag(
    '--allow-private-home-domains',
    'let that call private addresses and any port; for test networks only',
  ),
  PROCESSOR_FLAG,
  ...(Object.keys(LIMITS) as (keyof Limits)[]).map((name) => limitFlag(name).helpGroup('Limits:')),
];
