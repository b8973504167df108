// Reads the `///` comments of Prisma's models, which the generated client does not keep.
import { readdirSync, readFileSync } from 'node:fs';

const FOLDER = new URL('../prisma/models/', import.meta.url);

function descriptionIn(comments: string): string | null {
  const lines = Array.from(comments.matchAll(/^ *\/\/\/ ?(.*)$/gm), ([, text]) => text!.trim());
  return lines.join(' ') || null;
}

/** The source of a module that has every table, with its description and those of its columns. */
export function descriptionsModule(): string {
  const source = readdirSync(FOLDER)
    .sort()
    .map((file) => readFileSync(new URL(file, FOLDER), 'utf8').replaceAll('\r', ''))
    .join('\n');
  const models = [...source.matchAll(/((?:^\/\/.*\n)*)^model (\w+) \{\n([^]*?)^\}/gm)];
  const names = new Set(models.map(([, , name]) => name));
  const tables = models.map(([, comments, model, body]) => {
    const fields = [...body!.matchAll(/((?:^ *\/\/.*\n)*)^ *(\w+) +(\w+)(.*)$/gm)];
    const columns = fields
      .filter(([, , , type]) => !names.has(type))
      .map(([, above, field, , rest]) => [
        /@map\("(\w+)"\)/.exec(rest!)?.[1] ?? field,
        descriptionIn(above!),
      ]);
    const table = /@@map\("(\w+)"\)/.exec(body!)?.[1] ?? model;
    return [table, { description: descriptionIn(comments!), columns: Object.fromEntries(columns) }];
  });
  return `// Generated from prisma/models by scripts/generate-prisma.ts. Do not edit.
export const TABLES: Record<string, { description: string | null; columns: Record<string, string | null> }> =
${JSON.stringify(Object.fromEntries(tables), null, 2)};
`;
}
