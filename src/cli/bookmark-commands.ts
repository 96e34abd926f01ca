import { RzError } from '../protocol/errors';
import type { BookmarkView } from '../protocol/model';
import { exitCodes, type Cli } from './cli';
import { reportFileProblems } from './file-problems';
import { ask, canAsk } from './input';
import { note, table } from './output';

interface Options {
  file?: string;
  pane?: string;
}

export function addBookmarkCommands(cli: Cli): void {
  const group = cli.program.command('bookmark').description('Use the commands that you have bookmarked');
  const command = (usage: string, verb: 'list' | 'show' | 'run') =>
    cli.command(usage, `bookmark.${verb}`, group).option('--file <file>', 'read this file, and not the usual ones');
  const list = async (file: string | undefined) => {
    const { bookmarks, problems } = await cli.hub.call('bookmark.list', { file });
    reportFileProblems(cli, problems);
    if (bookmarks.length + problems.length === 0) note('There is no bookmark: add some to .rz/bookmarks.yaml.');
    return bookmarks;
  };
  const warn = ({ file, line, warnings }: BookmarkView) => warnings.forEach((text) => note(`${file}:${line}: ${text}`));

  command('list [filter]', 'list').action(async (filter: string | undefined, { file }: Options) => {
    const matches = ({ name, labels, number }: BookmarkView) =>
      filter === undefined ||
      [String(number), ...labels].includes(filter) ||
      name.toLowerCase().includes(filter.toLowerCase());
    const bookmarks = (await list(file)).filter(matches);
    cli.print(bookmarks, listText(bookmarks));
  });

  command('show [bookmark]', 'show').action(async (name: string | undefined, { file }: Options) => {
    if (name === undefined) {
      const usable = (await list(file)).filter((bookmark) => bookmark.command !== null);
      return cli.print(usable, usable.map((bookmark) => `# ${bookmark.name}\n${bookmark.command}`).join('\n\n'));
    }
    const bookmark = await cli.hub.call('bookmark.show', { file, name });
    warn(bookmark);
    cli.print(bookmark, bookmark.command ?? '');
  });

  command('run [bookmark]', 'run')
    .option('--pane <target>', 'an agent or pane (default: this pane, else the one in focus)')
    .action(async (given: string | undefined, { file, pane }: Options) => {
      if (given === undefined && !canAsk()) throw new RzError('usage', 'Name a bookmark, or give its number.');
      const name = given ?? (await ask(`${listText(await list(file))}\nWhich one?`));
      // A mistake in another bookmark does not fail this one.
      cli.exitCode = exitCodes.done;
      const done = await cli.hub.call('bookmark.run', { session: cli.session, file, name, target: pane });
      warn(done);
      cli.print(done, '');
      if (done.reason) note(`It is queued. ${done.reason}`);
    });
}

const listText = (bookmarks: BookmarkView[]): string =>
  table(
    bookmarks.map(({ number, name, exec, labels, desc }) => [
      `${number}`,
      name,
      exec ? 'exec' : '',
      labels.join(','),
      desc ?? '',
    ]),
  );
