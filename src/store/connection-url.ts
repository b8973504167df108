// Gives a database URL's TLS parameters the meanings that they have for psql. The driver's own are stricter.
import { OperatorError } from '../runtime/operator-error.ts';

const MODES = ['disable', 'allow', 'prefer', 'require', 'verify-ca', 'verify-full'];

/** As text, since `URL` refuses a user without a host, which is how a Unix socket is named. */
function split(url: string): [base: string, parameters: string[]] {
  const [base, ...query] = url.split('?');
  return [base!, query.join('?').split('&').filter(Boolean)];
}

function parameterOf(url: string, name: string): string | undefined {
  return split(url)[1]
    .findLast((parameter) => parameter.startsWith(`${name}=`))
    ?.slice(name.length + 1);
}

function withParameter(url: string, name: string, value: string | null): string {
  const [base, given] = split(url);
  const parameters = given.filter((parameter) => !parameter.startsWith(`${name}=`));
  if (value !== null) parameters.push(`${name}=${value}`);
  return parameters.length > 0 ? `${base}?${parameters.join('&')}` : base;
}

/** The URL as `pg` must be given it. */
export function driverUrl(url: string): string {
  const mode = parameterOf(url, 'sslmode');
  if (parameterOf(url, 'sslrootcert') === 'system') {
    if (mode && mode !== 'verify-full')
      throw new OperatorError('sslrootcert=system needs sslmode=verify-full.');
    return withParameter(withParameter(url, 'sslrootcert', null), 'sslmode', 'verify-full');
  }
  // `no-verify` is the driver's own word for `require`.
  if (!mode || mode === 'no-verify') return url;
  if (!MODES.includes(mode)) throw new OperatorError(`sslmode must be one of ${MODES.join(', ')}.`);
  if (mode === 'verify-ca' && !parameterOf(url, 'sslrootcert'))
    throw new OperatorError("sslmode=verify-ca needs sslrootcert, the file of the server's authority.");
  return withParameter(
    mode === 'allow' ? withParameter(url, 'sslmode', 'disable') : url,
    'uselibpqcompat',
    'true',
  );
}

/** The URLs to try in turn: two where TLS is optional, as the driver cannot fall back by itself. */
export function tlsAttempts(url: string, driverAsksForTls: boolean): string[] {
  const [secure, plain] = [
    withParameter(url, 'sslmode', 'require'),
    withParameter(url, 'sslmode', 'disable'),
  ];
  const mode = parameterOf(url, 'sslmode');
  if (mode === 'prefer') return [secure, plain];
  if (mode === 'allow') return [plain, secure];
  return mode || driverAsksForTls || parameterOf(url, 'ssl') ? [url] : [secure, url];
}
