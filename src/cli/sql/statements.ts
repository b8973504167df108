/** What may hide a semicolon. A word is taken whole, since it can end in `e` or hold `$`. */
const TOKEN =
  /--.*|\/\*|[eE]'(?:[^'\\]|\\[^]|'')*'?|'[^']*'?|"[^"]*"?|\$(?:[\p{L}_][\p{L}\d_]*)?\$|[\p{L}\d_][\p{L}\d_$]*|\S/gu;

function endOfComment(text: string, start: number): number {
  const marks = /\/\*|\*\//g;
  marks.lastIndex = start;
  for (let depth = 0, mark; (mark = marks.exec(text));) {
    depth += mark[0] === '/*' ? 1 : -1;
    if (depth === 0) return marks.lastIndex;
  }
  return -1;
}

/** The statements that a semicolon ends, and the one that is still open, without the comments before each. */
export function splitStatements(text: string): { statements: string[]; rest: string } {
  const statements: string[] = [];
  const tokens = new RegExp(TOKEN);
  let start: number | null = null;
  for (let match; (match = tokens.exec(text));) {
    const [token] = match;
    if (token === '/*') {
      const end = endOfComment(text, match.index);
      if (end < 0) return { statements, rest: text.slice(start ?? match.index) };
      tokens.lastIndex = end;
    } else if (token === ';') {
      if (start !== null) statements.push(text.slice(start, match.index));
      start = null;
    } else if (!token.startsWith('--')) {
      start ??= match.index;
      if (token.length > 1 && token.startsWith('$')) {
        const end = text.indexOf(token, tokens.lastIndex);
        tokens.lastIndex = end < 0 ? text.length : end + token.length;
      }
    }
  }
  return { statements, rest: start === null ? '' : text.slice(start) };
}
