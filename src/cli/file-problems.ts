import type { FileProblem } from '../protocol/model';
import { exitCodes, type Cli } from './cli';
import { note } from './output';

/** An error fails the command, which still prints what could be read. */
export function reportFileProblems(cli: Cli, problems: FileProblem[]): void {
  for (const { file, line, message } of problems) note(`${file}:${line}: ${message}`);
  if (problems.some(({ severity }) => severity === 'error')) cli.exitCode = exitCodes.failed;
}
