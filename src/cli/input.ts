import { createInterface } from 'node:readline/promises';
import { RzError } from '../protocol/errors';
import { limits } from '../protocol/limits';

/** The text of a message. `-` stands for stdin, less its last newline. */
export async function readText(argument: string): Promise<string> {
  if (argument !== '-') return argument;
  const chunks: Buffer[] = [];
  let bytes = 0;
  for await (const chunk of process.stdin as AsyncIterable<Buffer>) {
    chunks.push(chunk);
    bytes += chunk.length;
    if (bytes > limits.messageBytes + 2) {
      throw new RzError('limit', 'The message is over the limit of 1 MB: put it in a file and send the path.');
    }
  }
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(Buffer.concat(chunks)).replace(/\r?\n$/, '');
  } catch (cause) {
    throw new RzError('usage', 'The text on stdin is not UTF-8: convert it, or send the path of its file.', { cause });
  }
}

// An agent's shell is a terminal too, but nobody is there to answer.
export const canAsk = (): boolean => process.stdin.isTTY && process.stderr.isTTY && !process.env.RZ_AGENT_ID;

export const askYesOrNo = async (question: string): Promise<boolean> =>
  /^y(?:es)?$/i.test(await ask(`${question} [y/N]`));

export async function ask(question: string): Promise<string> {
  const terminal = createInterface({ input: process.stdin, output: process.stderr });
  const answer = await terminal.question(`${question} `).catch(() => '');
  terminal.close();
  return answer.trim();
}
