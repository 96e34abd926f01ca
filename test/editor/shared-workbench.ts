import { afterAll, afterEach, beforeAll } from 'vitest';
import { Sandbox } from '../support/sandbox';

/** One sandbox and one window for a file's tests, which run in order, as a person's afternoon does. */
export function withWorkbench(open) {
  const shared = { box: undefined, code: undefined };
  beforeAll(async () => {
    shared.box = new Sandbox();
    shared.code = await open(shared.box);
  });
  afterEach(async ({ task }) => {
    if (task.result?.state !== 'fail') return;
    await shared.code.screenshot(`failed ${task.name.replace(/\W+/g, ' ').slice(0, 40)}`);
    console.log(await shared.box.describe());
  });
  afterAll(() => shared.box.close());
  return shared;
}
