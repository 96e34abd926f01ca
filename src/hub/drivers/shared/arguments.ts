/** Removes `--name VALUE` and `--name=VALUE`, and returns the values. */
export function takeOption(args: string[], name: string): { values: string[]; rest: string[] } {
  const values: string[] = [];
  const rest: string[] = [];
  for (let index = 0; index < args.length; index++) {
    const arg = args[index] ?? '';
    if (arg === name && index + 1 < args.length) values.push(args[++index] ?? '');
    else if (arg.startsWith(`${name}=`)) values.push(arg.slice(name.length + 1));
    else rest.push(arg);
  }
  return { values, rest };
}

export interface OptionShapes {
  /** Take no value. */
  switches: RegExp;
  /** Take any number of values. */
  lists?: RegExp;
  /** Choose a conversation or give a first prompt. */
  firstRunOnly: RegExp;
}

/** The options that still apply on a resume. A first prompt is left out, or it would be sent twice. */
export function optionsForResume(args: string[], { switches, lists, firstRunOnly }: OptionShapes): string[] {
  const kept: string[] = [];
  let option = '';
  let room = 0;
  for (const arg of args) {
    if (arg === '--') break;
    if (/^-\S*$|^--[\w-]+=/.test(arg)) {
      option = arg.split('=')[0] ?? '';
      room = arg.includes('=') || switches.test(option) ? 0 : lists?.test(option) ? Infinity : 1;
    } else if (room-- <= 0) continue;
    if (!firstRunOnly.test(option)) kept.push(arg);
  }
  return kept;
}
