// The whole table of cases, for one agent CLI. A variant is named as "8-rows", or as "no-SOURCE-at-50".
import { describe } from 'vitest';
import { builtInBackends } from '../../src/hub/drivers/registry';
import { basicCases } from '../agents/basic-cases';
import { casesOn } from '../support/agent-cases';
import type { Profile } from '../support/clis/profile';
import { dialogCases, planCases, questionCases } from './cases/dialogs';
import { failureCases } from './cases/failures';
import { lifeCases, startCases } from './cases/life';
import { personCases } from './cases/person';
import { setUpCases } from './cases/set-ups';
import { strictRuleCases, teamCases } from './cases/team';
import { textCases } from './cases/texts';
import { backgroundCases, turnCases } from './cases/turns';

const SMALL = 8;
const LARGE = 50;

/** Those that share the usual start come first. */
const groups = [
  basicCases,
  textCases,
  personCases,
  dialogCases,
  turnCases,
  teamCases,
  failureCases,
  lifeCases,
  questionCases,
  backgroundCases,
  planCases,
  setUpCases,
  strictRuleCases,
  startCases,
];

export function matrixOf(cli: Profile) {
  const addVariant = (name, variant, isWanted?) =>
    describe(name, () => {
      const it = casesOn(cli, variant, isWanted);
      for (const addCases of groups) addCases(it, cli);
    });

  addVariant(`${LARGE}-rows`, { rows: LARGE });
  addVariant(`${SMALL}-rows`, { rows: SMALL }, ({ readsOutput }) => !readsOutput);
  const { driver } = builtInBackends.find(({ id }) => id === cli.id);
  for (const off of Object.keys(driver?.sources ?? {})) {
    addVariant(`no-${off}-at-${LARGE}`, { rows: LARGE, off });
    addVariant(`no-${off}-at-${SMALL}`, { rows: SMALL, off }, ({ dependsOnSize }) => dependsOnSize);
  }
}
