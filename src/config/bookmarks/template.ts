// The part of Handlebars that bookmark files use, with no HTML escaping. The rest is refused rather than guessed at.

const TAG = /(\\{0,2})(\{\{\{([^]*?)\}\}\}|\{\{([^]*?)\}\}|\{\{)/g;
const NAME = /^[\p{L}_][\p{L}\p{N}_-]*$/u;

/** One pass: a value is not expanded again. Throws at a tag that is not a variable. */
export function fillTemplate(template: string, valueOf: (name: string) => string): string {
  return template.replace(TAG, (_, slashes: string, tag: string, raw?: string, escaped?: string) => {
    if (slashes.length === 1) return tag;
    const name = (raw ?? escaped)?.trim();
    if (name === undefined) throw new Error('"{{" is not closed: write \\{{ for the braces themselves');
    if (!NAME.test(name) || name === 'else' || name === 'this')
      throw new Error(`${tag} is not supported, only variables are: write \\{{ for the braces themselves`);
    return slashes.slice(1) + valueOf(name);
  });
}
