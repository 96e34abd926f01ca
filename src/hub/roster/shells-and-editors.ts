import path from 'node:path';

const SHELLS = /^-?(?:a|ba|da|k|mk|z|c|tc|fi|xon|pw)?sh$|^(?:nu|elvish)$/;

/** A shell that reads commands from its terminal, as opposed to one that runs a script. */
export function isInteractiveShell([first = '', ...args]: string[]): boolean {
  if (!SHELLS.test(path.basename(first))) return false;
  const takesValue = /^(?:--rcfile|--init-file|--init-command|[-+][oO])$/;
  return args.every((arg, index) =>
    arg.startsWith('-') ? !/^-[a-z]*c/.test(arg) : takesValue.test(args[index - 1] ?? ''),
  );
}

const EDITORS =
  /^(?:[gn]?vim?(?:\.\w+)?|view|nano|pico|micro|emacs(?:client)?|hx|helix|kak|ed|joe|mcedit|less|more|man)$/;

export const isEditor = ([first = '']: string[]): boolean => EDITORS.test(path.basename(first));

/** A shell would run a message, and an editor or pager would take its letters for commands. */
export const takesNoMessages = (words: string[]): boolean => isInteractiveShell(words) || isEditor(words);
