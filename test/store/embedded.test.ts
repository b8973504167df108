import { expect, test } from 'vitest';
import { createDatabase, queryOnce } from '../support/postgres.ts';

test('each test database is fresh', async () => {
  const [first, second] = await Promise.all([createDatabase(), createDatabase()]);
  await queryOnce(first, 'CREATE TABLE marker ()');
  expect(await queryOnce(second, "SELECT to_regclass('marker') AS found")).toEqual([{ found: null }]);
});
