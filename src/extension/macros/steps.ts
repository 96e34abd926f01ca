/** `\&&` is the two characters themselves. */
export const stepsOf = (command: string): string[] =>
  command
    .split(/(?<!\\)&&/)
    .map((step) => step.replaceAll('\\&&', '&&').trim())
    .filter(Boolean);
