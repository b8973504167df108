// Read-only SQL over an installation's database.
import { messageOf, OperatorError } from '../runtime/operator-error.ts';
import { databaseErrorCode } from '../store/database.ts';
import { ensureReadOnlyRole, urlForRole } from '../store/read-only-role.ts';
import { ReadOnlySession } from '../store/read-only-session.ts';
import type { Installation } from './installation.ts';

const WHY_NO_ROLE: Record<string, string> = {
  42501:
    'The database user may not set up a read-only role. An administrator can allow it with ALTER ROLE … CREATEROLE.',
  25006:
    'The read-only role cannot be set up on a read-only server. Run `sextant sql --url` on the primary first.',
};

async function openAsReader(
  { database, databaseUrl }: Installation,
  newPassword: boolean,
): Promise<{ url: string; session: ReadOnlySession }> {
  const role = await ensureReadOnlyRole(database, { newPassword }).catch((error: unknown) => {
    const reason = WHY_NO_ROLE[databaseErrorCode(error)];
    throw reason ? new OperatorError(reason) : error;
  });
  const [current] = await database.rows<{ name: string }>('SELECT current_database() AS name');
  const url = urlForRole(databaseUrl, role, current!.name);
  const session = await ReadOnlySession.open(url, { couldWrite: false }).catch((error: unknown) => {
    throw new OperatorError(`The read-only role ${role.name} cannot log in: ${messageOf(error)}.`);
  });
  return { url, session };
}

/** A URL that is known to work, of a role that can read all but secrets and write nothing. */
export async function readOnlyUrl(installation: Installation, { newPassword = false } = {}): Promise<string> {
  const { url, session } = await openAsReader(installation, newPassword);
  await session.close();
  return url;
}

/** As the read-only role, or where there can be none as the database's user, with a warning. */
export async function openSqlSession(installation: Installation): Promise<ReadOnlySession> {
  try {
    return (await openAsReader(installation, false)).session;
  } catch (error) {
    if (!(error instanceof OperatorError)) throw error;
    installation.log.warn(
      `${error.message} Statements run as the database user instead, in read-only transactions, and see all that it can.`,
    );
    return ReadOnlySession.open(installation.databaseUrl, { couldWrite: true });
  }
}
