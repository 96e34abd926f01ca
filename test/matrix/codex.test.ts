import { codex } from '../support/clis/codex';
import { matrixOf } from './matrix';

matrixOf(codex);
