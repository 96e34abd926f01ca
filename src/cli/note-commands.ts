import { describeTime } from '../wording/run-text';
import type { Note } from '../protocol/runs';
import { parseCount, parseList, type Cli } from './cli';
import { readText } from './input';
import { note } from './output';

export function addNoteCommands(cli: Cli): void {
  const { hub } = cli;
  const notes = cli.program.command('note').description("Add to and search the project's notes");
  cli
    .command('add', 'note.add', notes)
    .argument('<text...>', 'the note, or - to read it from stdin')
    .option('-t, --tag <tags>', 'tag it', parseList)
    .action(async (words: string[], { tag }: { tag?: string[] }) => {
      const added = await hub.call('note.add', { text: await readText(words.join(' ')), tags: tag });
      cli.print(added, `Added note ${added.id}.`);
    });
  cli
    .command('search [words...]', 'note.search', notes)
    .option('-t, --tag <tags>', 'only those with these tags', parseList)
    .option('--last <number>', 'how many (default: 20)', parseCount)
    .action(async (words: string[], { tag, last }: { tag?: string[]; last?: number }) => {
      const found = await hub.call('note.search', { query: words.join(' '), tags: tag, last });
      cli.print(found, found.map(describeNote).join('\n\n'));
      if (found.length === 0) note('No note was found.');
    });
  cli
    .command('remove', 'note.remove', notes)
    .argument('<id>', "the note's number", parseCount)
    .action(async (id: number) => cli.print(await hub.call('note.remove', { id }), ''));
}

const describeNote = ({ id, at, author, tags, text }: Note): string =>
  `${[id, describeTime(at), author, ...tags.map((tag) => `#${tag}`)].join('  ')}\n${text.trim().replace(/^/gm, '  ')}`;
