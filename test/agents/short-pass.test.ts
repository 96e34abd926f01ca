import { describe } from 'vitest';
import { casesOn } from '../support/agent-cases';
import { clis } from '../support/clis';
import { basicCases } from './basic-cases';

for (const cli of Object.values(clis)) describe(cli.id, () => basicCases(casesOn(cli)));
