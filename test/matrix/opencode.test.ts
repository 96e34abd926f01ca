import { opencode } from '../support/clis/opencode';
import { matrixOf } from './matrix';

matrixOf(opencode);
