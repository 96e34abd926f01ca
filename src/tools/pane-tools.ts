import { layoutOperations } from '../protocol/operations/layout';
import type { Tool } from './team-tools';

const paneEffects: [RegExp, Tool['effect']][] = [
  [/\.(?:list|query|dump|read)_/, 'reads'],
  [/\.close_/, 'destroys'],
  [/\.(?:new|run|edit|write)_/, 'runs'],
];

export const paneTools = (Object.keys(layoutOperations) as (keyof typeof layoutOperations)[]).map(
  (operation): Tool => ({
    name: operation.replace('.', '_'),
    operation,
    effect: paneEffects.find(([pattern]) => pattern.test(operation))?.[1] ?? 'changes',
  }),
);
