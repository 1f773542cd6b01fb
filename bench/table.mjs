/** The first column is aligned left, and the others right. */
export function markdownTable(head, rows) {
  const rule = head.map((_, column) => (column === 0 ? '--' : '--:'));
  return [head, rule, ...rows].map((cells) => `| ${cells.join(' | ')} |`).join('\n');
}
