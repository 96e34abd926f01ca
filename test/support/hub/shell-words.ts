const PIECE = /'([^']*)'|"([^"]*)"|\\([^])/g;
const WORD = /(?:'[^']*'|"[^"]*"|\\[^]|[^\s'"\\])+/g;

/** The words of a simple command, with their quotes taken off. Nothing is expanded. */
export const shellWords = (command) =>
  (command.match(WORD) ?? []).map((word) =>
    word.replace(PIECE, (_, single, double, escaped) => single ?? double ?? escaped),
  );
